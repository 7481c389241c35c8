import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  CatalogService,
  Command,
  Component,
  defineCommand,
  defineComponent,
  type Feature,
  hasSettings,
  type MemberContext,
  type Message,
  modal,
  notFound,
  type Reply,
  SettingsService,
  update,
  type Use,
} from '../../../../platform/index.js';
import { SettingField } from '../setting-field.js';
import { fieldPage, modulePage, modulesPage } from './settings.views.js';

const access = 'admin';

const settings = defineCommand({
  name: 'settings',
  description: 'Change any setting, and switch modules on and off',
  access,
  aliases: ['levelsettings', 'setprefix'],
});
const home = defineComponent({ name: 'settings.home', access, args: {} });
const open = defineComponent({
  name: 'settings.open',
  access,
  args: { module: arg.text, part: arg.integer },
});
const pick = defineComponent({
  name: 'settings.pick',
  access,
  args: { module: arg.text, part: arg.integer },
});
const save = defineComponent({
  name: 'settings.save',
  access,
  args: { module: arg.text, key: arg.text },
});

/** The settings panel. It is built from the modules' schemas, so it lists a new module by itself. */
@Injectable()
export class SettingsCommands {
  constructor(
    private readonly catalog: CatalogService,
    private readonly settings: SettingsService,
  ) {}

  @Command(settings)
  show(ctx: MemberContext): Message {
    return modulesPage(this.catalog.features.filter(hasSettings), ctx.standing, (part) =>
      open.id({ module: '', part }),
    );
  }

  @Component(home)
  home(ctx: MemberContext): Reply {
    return update(this.show(ctx));
  }

  @Component(open)
  open(ctx: MemberContext, { module }: ArgsOf<typeof open>, { values }: Use): Reply {
    const feature = this.feature(values[0] ?? module);
    return page(feature, ctx.standing.settings(feature));
  }

  @Component(pick)
  pick(
    ctx: MemberContext,
    { module }: ArgsOf<typeof pick>,
    { values: [key = ''] }: Use,
  ): Reply | Promise<Reply> {
    const field = new SettingField(this.feature(module), key);
    const value = ctx.standing.settings(field.feature)[key];
    if (field.kind === 'switch') return this.store(ctx, field, !value);
    if (!field.isPicked) return modal(save.id({ module, key }), field.title, field.inputs(value));
    return update(
      fieldPage(field, value, {
        save: save.id({ module, key }),
        back: open.id({ module, part: 0 }),
      }),
    );
  }

  @Component(save)
  save(
    ctx: MemberContext,
    { module, key }: ArgsOf<typeof save>,
    { values, fields }: Use,
  ): Promise<Reply> {
    const field = new SettingField(this.feature(module), key);
    return this.store(
      ctx,
      field,
      field.isPicked ? field.readPicked(values) : field.readTyped(fields),
    );
  }

  private async store(ctx: MemberContext, field: SettingField, value: unknown): Promise<Reply> {
    return page(
      field.feature,
      await this.settings.update(ctx, field.feature, { [field.key]: value }),
      field,
    );
  }

  private feature(module: string): Feature {
    const feature = this.catalog.feature(module);
    if (!feature) throw notFound('That module no longer exists.');
    return feature;
  }
}

function page(feature: Feature, values: Record<string, unknown>, saved?: SettingField): Reply {
  return update(
    modulePage(
      feature,
      values,
      { pick: (part) => pick.id({ module: feature.id, part }), back: home.id({}) },
      saved,
    ),
  );
}
