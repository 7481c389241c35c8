import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  Config,
  EventsService,
  type GuildContext,
  inTransaction,
  invalidRequest,
  isRefusal,
  MINUTE,
  ProblemsService,
  rankedMemberOf,
  Refusal,
  RetryLater,
  SECOND,
} from '../../../platform/index.js';
import { AdminCheckService, GuildDirectoryService } from '../../core/guilds/index.js';
import { PendingRowsService } from './pending-rows.service.js';
import { GoogleAuthClient } from './google/google-auth.client.js';
import { SpreadsheetsClient, type Tab } from './google/spreadsheets.client.js';
import { SheetRemovalService } from './sheet-removal.service.js';
import { SheetConnection } from './google-sheets.entities.js';
import {
  googleNotSetUp,
  googleQuota,
  googleUnavailable,
  sheetMissing,
  sheetNotConnected,
  sheetNotProven,
  sheetNotShared,
  sheetSuspended,
  sheetTaken,
} from './google-sheets.errors.js';
import {
  presentConnection,
  sheetConnected,
  sheetDisconnected,
  spreadsheetIdIn,
} from './http/google-sheets.schemas.js';

export const SHEETS_PROBLEM = 'sheets';
const FIX = 'Run /sheets check. What waits is written once this is mended.';
const BLOCKED_RETRY_MS = 15 * MINUTE;

/** Which spreadsheet is a guild's. */
@Injectable()
export class SheetConnectionsService {
  constructor(
    private readonly google: GoogleAuthClient,
    private readonly spreadsheets: SpreadsheetsClient,
    private readonly pendingRows: PendingRowsService,
    private readonly sheetRemoval: SheetRemovalService,
    private readonly directory: GuildDirectoryService,
    private readonly admins: AdminCheckService,
    private readonly problems: ProblemsService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  find({ db, guildId }: GuildContext): Promise<SheetConnection | null> {
    return db.em.findOne(SheetConnection, { guildId });
  }

  /** Where the operator has a shared drive, a guild that has none, or has lost it there, is given one. */
  async open(ctx: GuildContext): Promise<SheetConnection & { tabs: Tab[] }> {
    const withTabs = async (connection: SheetConnection) => ({
      ...connection,
      tabs: (await this.spreadsheets.open(ctx, connection.spreadsheetId)).tabs,
    });
    const connection = (await this.find(ctx)) ?? (await this.makeManaged(ctx, false));
    if (connection.makerId && !(await this.admins.isStillAdmin(ctx, connection.makerId)))
      throw sheetSuspended(
        'Whoever connected the spreadsheet has left or is no admin, and may still read it. Disconnect it and connect another, or connect it again to take it over.',
      );
    return withTabs(connection).catch(async (error: unknown) => {
      if (!connection.isManaged || !isRefusal(error, sheetMissing)) throw error;
      await ctx.db.em.nativeDelete(SheetConnection, {
        guildId: ctx.guildId,
        spreadsheetId: connection.spreadsheetId,
      });
      return withTabs(await this.makeManaged(ctx, false));
    });
  }

  /** Either the guild's own spreadsheet, or one in the shared drive that is shared with `email`. */
  async connect(
    ctx: GuildContext,
    { spreadsheet, email }: { spreadsheet?: string; email?: string },
  ): Promise<SheetConnection> {
    if (spreadsheet && !email)
      return this.takeOver(ctx, await this.connectOwn(ctx, spreadsheetIdIn(spreadsheet)));
    if (spreadsheet || !email)
      throw invalidRequest(
        'spreadsheet: give either its address, or an email address to have one made',
      );

    const connection = await this.makeManaged(ctx, true);
    await this.spreadsheets.share(ctx, connection.spreadsheetId, email);
    await this.audit.record(ctx, 'sheet.shared', {
      spreadsheet_id: connection.spreadsheetId,
      email,
    });
    return this.takeOver(ctx, connection);
  }

  private async takeOver(ctx: GuildContext, connection: SheetConnection): Promise<SheetConnection> {
    const { guildId, spreadsheetId } = connection;
    const makerId = rankedMemberOf(ctx.actor) ?? null;
    await ctx.db.em.nativeUpdate(SheetConnection, { guildId, spreadsheetId }, { makerId });
    return { ...connection, makerId };
  }

  /** A spreadsheet that the bot made is removed. The guild's own is left as it is. */
  disconnect(ctx: GuildContext): Promise<SheetConnection> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`sheets:${tx.guildId}`);
      const connection = await this.find(tx);
      if (!connection) throw sheetNotConnected('There is nothing to disconnect.');
      await tx.db.em.nativeDelete(SheetConnection, { guildId: tx.guildId });
      await this.sheetRemoval.retire(tx, connection);
      await this.pendingRows.drop(tx);
      await this.problems.resolve(tx, SHEETS_PROBLEM);
      await this.audit.record(tx, sheetDisconnected.type, {
        spreadsheet_id: connection.spreadsheetId,
      });
      await this.events.publish(tx, sheetDisconnected, {
        spreadsheet_id: connection.spreadsheetId,
      });
      return connection;
    });
  }

  /** Runs a job's work. Whatever Google's failure, the job waits and is never given up. */
  async persist(ctx: GuildContext, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.type === sheetNotConnected) return;
      if (error.type === googleQuota || error.type === googleUnavailable) {
        const { retry_after: seconds } = error.extra;
        throw new RetryLater(typeof seconds === 'number' ? seconds * SECOND : MINUTE);
      }
      await this.problems.raise(ctx, {
        key: SHEETS_PROBLEM,
        code: error.code,
        message: error.message,
        fix: FIX,
      });
      throw new RetryLater(BLOCKED_RETRY_MS);
    }
    await this.problems.resolve(ctx, SHEETS_PROBLEM);
  }

  /**
   * One account sees every guild's spreadsheet, so reaching one proves nothing. The proof is a tab's
   * name, not a cell: anyone can get text into another guild's cells by answering its form.
   */
  private async connectOwn(ctx: GuildContext, spreadsheetId: string): Promise<SheetConnection> {
    const current = await this.find(ctx);
    if (current?.spreadsheetId === spreadsheetId) return current;

    const code = createHmac('sha256', this.config.resolved.secret)
      .update(`sheet ${ctx.guildId} ${spreadsheetId}`)
      .digest('hex');
    const proof = `verify-${code.slice(0, 16)}`;
    const { email } = await this.google.client();
    const unproven = sheetNotProven(
      `Share it with ${email} as an editor, add a tab named ${proof} to it, and connect again.`,
      {
        service_account: email,
        proof_tab: proof,
      },
    );
    const { url, tabs } = await this.spreadsheets
      .open(ctx, spreadsheetId)
      .catch((error: unknown) => {
        throw isRefusal(error, sheetNotShared) ? unproven : error;
      });
    const tab = tabs.find(({ title }) => title.trim() === proof);
    if (!tab) throw unproven;

    // The rename shows that the bot can write, and uses the proof up.
    await this.spreadsheets.renameTab(
      ctx,
      spreadsheetId,
      tab.id,
      `Connected ${tabTime(this.clock.now())}`,
    );
    return this.store(ctx, { spreadsheetId, url, isManaged: false }, true);
  }

  private async makeManaged(ctx: GuildContext, replaces: boolean): Promise<SheetConnection> {
    const driveId = this.google.sharedDriveId;
    if (!driveId)
      throw sheetNotConnected(
        'The bot cannot make spreadsheets here. Make one yourself, and connect it by its address.',
      );
    const { name } = await this.directory.guild(ctx);
    const spreadsheetId = await this.spreadsheets
      .inSharedDrive(ctx, driveId, `${name} (${ctx.guildId})`, await this.sheetRemoval.idsOf(ctx))
      .catch((error: unknown) => {
        const isDrivesFault = isRefusal(error, sheetMissing) || isRefusal(error, sheetNotShared);
        throw isDrivesFault
          ? googleNotSetUp(
              "The service account cannot add files to the shared drive. The bot's operator must make it a member.",
            )
          : error;
      });
    const { url } = await this.spreadsheets.open(ctx, spreadsheetId);
    return this.store(ctx, { spreadsheetId, url, isManaged: true }, replaces);
  }

  private store(
    ctx: GuildContext,
    sheet: Pick<SheetConnection, 'spreadsheetId' | 'url' | 'isManaged'>,
    replaces: boolean,
  ): Promise<SheetConnection> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      await db.lock(`sheets:${guildId}`);
      const current = await this.find(tx);
      if (current && (!replaces || current.spreadsheetId === sheet.spreadsheetId)) return current;

      if (await this.sheetRemoval.isRetired(tx, sheet.spreadsheetId))
        throw sheetMissing('That spreadsheet was disconnected, and is being removed.');
      if (current) await this.sheetRemoval.retire(tx, current);

      const connection = {
        ...sheet,
        guildId,
        makerId: null,
        connectedAt: this.clock.now(),
        syncedAt: null,
      };
      await db.em.nativeDelete(SheetConnection, { guildId });
      const isFree = await db.run(sql`
        insert into sheet_connections (guild_id, spreadsheet_id, url, is_managed, connected_at)
        values (${guildId}, ${sheet.spreadsheetId}, ${sheet.url}, ${sheet.isManaged}, ${connection.connectedAt})
        on conflict do nothing`);
      if (!isFree)
        throw sheetTaken('Another server is connected to it. Disconnect it there first.');

      await this.pendingRows.noteAll(tx);
      await this.pendingRows.hurry(tx);
      await this.audit.record(tx, sheetConnected.type, { spreadsheet_id: sheet.spreadsheetId });
      await this.events.publish(tx, sheetConnected, presentConnection(connection));
      return connection;
    });
  }
}

/** Without a colon, which Excel does not allow in a tab's name. */
export function tabTime(at: Date): string {
  return at.toISOString().slice(0, 19).replace('T', ' ').replaceAll(':', '.');
}
