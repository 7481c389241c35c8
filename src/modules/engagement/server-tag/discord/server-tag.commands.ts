import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  defineComponent,
  DraftsService,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
  type Reply,
  update,
} from '../../../../platform/index.js';
import {
  scanReport,
  scanResult,
  type ScanResult,
  type ScanView,
  switchReceipt,
} from './server-tag.views.js';
import { TagScanService } from '../tag-scan.service.js';

const access = 'administrator';

const tagscan = defineCommand({
  name: 'rewards tagscan',
  description: 'Switch the server tag scan on or off',
  access,
  options: { state: option.choice('On or off', { on: 'on', off: 'off' }) },
});
const scantag = defineCommand({
  name: 'rewards scantag',
  description: 'Scan for the server tag now',
  access,
  audience: 'chosen',
});
const tab = defineComponent({
  name: 'scan.view',
  access,
  args: { draftId: arg.id, view: arg.oneOf('summary', 'banned', 'lifted') },
});

function report(
  { userId }: MemberContext,
  draftId: string,
  result: ScanResult,
  shown: ScanView,
): Message {
  return scanReport(result, shown, (view) => tab.id({ draftId, view }, { ownerId: userId }));
}

@Injectable()
export class ServerTagCommands {
  constructor(
    private readonly tagScan: TagScanService,
    private readonly drafts: DraftsService,
  ) {}

  @Command(tagscan)
  async switch(ctx: MemberContext, { state }: OptionsOf<typeof tagscan>): Promise<Reply> {
    return switchReceipt(state === 'on', await this.tagScan.setEnabled(ctx, state === 'on'));
  }

  @Command(scantag)
  async scan(ctx: MemberContext): Promise<Reply> {
    const result = await this.tagScan.scan(ctx);
    return report(ctx, await this.drafts.create(ctx, result), result, 'summary');
  }

  @Component(tab)
  async show(ctx: MemberContext, { draftId, view }: ArgsOf<typeof tab>): Promise<Reply> {
    return update(report(ctx, draftId, await this.drafts.read(ctx, draftId, scanResult), view));
  }
}
