import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  button,
  card,
  Command,
  Component,
  defineCommand,
  defineComponent,
  type MemberContext,
  type Message,
  modal,
  type Reply,
  row,
  SettingsService,
  update,
  type Use,
} from '../../../../platform/index.js';
import { pointsFeature } from '../../../economy/points/index.js';
import { rewardsFeature } from '../../../engagement/rewards/index.js';
import { voltageFeature } from '../../../engagement/voltage/index.js';
import { type Preview, PREVIEWS, PreviewsService } from '../previews.service.js';
import { SettingField } from '../setting-field.js';

const TEMPLATES: Record<Preview, { label: string; field: SettingField }> = {
  leaderboard: {
    label: 'Leaderboard',
    field: new SettingField(voltageFeature, 'leaderboard_embed'),
  },
  announcement: {
    label: 'Announcement',
    field: new SettingField(rewardsFeature, 'announcement_embed'),
  },
  rich: { label: 'Rich list', field: new SettingField(pointsFeature, 'rich_embed') },
};

const previewembed = defineCommand({
  name: 'previewembed',
  description: 'Preview and edit the leaderboard, announcement and rich list',
  access: 'admin',
  tier: 'starter',
});
const act = defineComponent({
  name: 'preview',
  access: 'admin',
  tier: 'starter',
  args: { which: arg.oneOf(...PREVIEWS), action: arg.oneOf('show', 'edit', 'save') },
});

@Injectable()
export class PreviewCommands {
  constructor(
    private readonly previews: PreviewsService,
    private readonly settings: SettingsService,
  ) {}

  @Command(previewembed)
  open(ctx: MemberContext): Promise<Reply> {
    return this.show(ctx, 'leaderboard');
  }

  @Component(act)
  async act(
    ctx: MemberContext,
    { which, action }: ArgsOf<typeof act>,
    { fields }: Use,
  ): Promise<Reply> {
    const { field } = TEMPLATES[which];
    if (action === 'edit')
      return modal(
        act.id({ which, action: 'save' }),
        field.title,
        field.inputs(ctx.standing.settings(field.feature)[field.key]),
      );
    if (action === 'save')
      await this.settings.update(ctx, field.feature, { [field.key]: field.readTyped(fields) });
    return update(await this.show(ctx, which));
  }

  private async show(ctx: MemberContext, shown: Preview): Promise<Message> {
    const tabs = PREVIEWS.map((which) =>
      button(act.id({ which, action: 'show' }), TEMPLATES[which].label, {
        disabled: which === shown,
      }),
    );
    return card(
      await this.previews.of(ctx, shown),
      row(...tabs, button(act.id({ which: shown, action: 'edit' }), 'Edit', { style: 'primary' })),
    );
  }
}
