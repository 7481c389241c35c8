import { Injectable } from '@nestjs/common';
import { type GuildContext, Refusal } from '../../../platform/index.js';
import { PendingRowsService } from './pending-rows.service.js';
import { SheetConnectionsService } from './sheet-connections.service.js';
import { type Client, GoogleAuthClient } from './google/google-auth.client.js';
import { GoogleQuotaService, type Usage } from './google/google-quota.service.js';
import { SpreadsheetsClient } from './google/spreadsheets.client.js';
import { SheetConnection } from './google-sheets.entities.js';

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
export class ConnectionCheckService {
  constructor(
    private readonly google: GoogleAuthClient,
    private readonly spreadsheets: SpreadsheetsClient,
    private readonly connections: SheetConnectionsService,
    private readonly pendingRows: PendingRowsService,
    private readonly quota: GoogleQuotaService,
  ) {}

  /** What is known without asking Google. */
  async status(ctx: GuildContext, fault?: Refusal): Promise<SheetsStatus> {
    const client = await this.google.client().catch(asFault);
    return {
      account: client instanceof Refusal ? undefined : client,
      hasSharedDrive: Boolean(this.google.sharedDriveId),
      connection: await this.connections.find(ctx),
      waitingRows: await this.pendingRows.count(ctx),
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
    await this.pendingRows.hurry(ctx);
  }
}

function asFault(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}
