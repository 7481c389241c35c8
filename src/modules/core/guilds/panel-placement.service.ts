import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  AuditTrailService,
  type GuildContext,
  id,
  inTransaction,
  type Panel,
  PanelsService,
  success,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';

export const panelBody = z.strictObject({ channel_id: id });
export type PanelBody = z.infer<typeof panelBody>;

export const placedPanelSchema = z.object({ channel_id: id }).meta({ id: 'PanelPlacement' });

export const PANEL_PLACED = success(
  'Panel placed',
  'It appears in this channel in a moment and keeps itself current. An earlier one is deleted.',
);

@Injectable()
export class PanelPlacementService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly panels: PanelsService,
    private readonly audit: AuditTrailService,
  ) {}

  place(ctx: GuildContext, panel: Panel, channelId: string): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await this.directory.assertPostable(tx, channelId);
      await tx.db.lock(`panel:${tx.guildId}:${panel.kind}`);
      await this.panels.place(tx, panel, channelId);
      await this.audit.record(tx, 'panel.placed', { panel: panel.kind, channel_id: channelId });
    });
  }
}
