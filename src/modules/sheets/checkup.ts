import { Injectable } from '@nestjs/common';
import { type GuildContext, Refusal } from '../../platform/index.js';
import { Backlog } from './backlog.js';
import { Connections } from './connections.js';
import { type Client, Google } from './google/google.js';
import { Quota, type Usage } from './google/quota.js';
import { Spreadsheets } from './google/spreadsheets.js';
import { SheetConnection } from './sheets.entities.js';

export interface SheetsStatus {
  readonly account: Pick<Client, 'email' | 'projectId'> | undefined;
  readonly hasSharedDrive: boolean;
  readonly connection: SheetConnection | null;
  readonly waitingRows: number;
  readonly usage: Usage;
  /** The first thing that is wrong, if anything is. */
  readonly fault: Refusal | undefined;
}

@Injectable()
export class Checkup {
  constructor(
    private readonly google: Google,
    private readonly spreadsheets: Spreadsheets,
    private readonly connections: Connections,
    private readonly backlog: Backlog,
    private readonly quota: Quota,
  ) {}

  /** What is known without asking Google. */
  async status(ctx: GuildContext, fault?: Refusal): Promise<SheetsStatus> {
    const client = await this.google.client().catch(asFault);
    return {
      account: client instanceof Refusal ? undefined : client,
      hasSharedDrive: Boolean(this.google.sharedDriveId),
      connection: await this.connections.find(ctx),
      waitingRows: await this.backlog.count(ctx),
      usage: await this.quota.usage(),
      fault: client instanceof Refusal ? client : fault,
    };
  }

  /** Signs in, reads and writes. If all is well, what waits is written at once. */
  async check(ctx: GuildContext): Promise<SheetsStatus> {
    return this.status(ctx, await this.probe(ctx).then(() => undefined, asFault));
  }

  private async probe(ctx: GuildContext): Promise<void> {
    await this.google.call(() => Promise.resolve());
    const { spreadsheetId, tabs } = await this.connections.open(ctx);
    const [tab] = tabs;
    // Giving a tab its own name changes nothing, but takes an editor.
    if (tab) await this.spreadsheets.renameTab(ctx, spreadsheetId, tab.id, tab.title);
    await this.backlog.hurry(ctx);
  }
}

function asFault(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}
