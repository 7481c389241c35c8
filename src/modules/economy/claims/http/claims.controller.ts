import { Body, Controller, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, type GuildContext, id, Operation } from '../../../../platform/index.js';
import { balanceLimit } from '../../../core/ledger/index.js';
import { CLAIM_KINDS } from '../claims.entities.js';
import { claimPanel } from '../claims.feature.js';
import {
  panelBody,
  type PanelBody,
  PanelPlacementService,
  ParticipantsService,
  placedPanelSchema,
} from '../../../core/guilds/index.js';
import { PARTICIPANT_REFUSALS } from '../../../core/voltage-bans/index.js';
import { claimSchema, presentClaim } from './claims.schemas.js';
import { alreadyClaimed, ClaimsService, nothingToClaim } from '../claims.service.js';

const claimBody = z.strictObject({ user_id: id, kind: z.enum(CLAIM_KINDS) });

@Controller(`${GUILD}/claims`)
export class ClaimsController {
  constructor(
    private readonly claims: ClaimsService,
    private readonly participants: ParticipantsService,
    private readonly placement: PanelPlacementService,
  ) {}

  @Post()
  @Operation({
    id: 'claimPoints',
    summary: "Claim a member's daily, weekly or role points",
    access: 'write',
    status: 201,
    reply: claimSchema,
    refusals: [...PARTICIPANT_REFUSALS, alreadyClaimed, nothingToClaim, balanceLimit],
  })
  async claim(
    @Ctx() ctx: GuildContext,
    @Body({ schema: claimBody }) body: z.infer<typeof claimBody>,
  ) {
    const who = await this.participants.find(ctx, body.user_id);
    return presentClaim(await this.claims.claim(ctx, who, body.kind));
  }

  @Put('panel')
  @Operation({
    id: 'placeClaimPanel',
    summary: 'Post or move the claim panel',
    access: 'write',
    reply: placedPanelSchema,
  })
  async panel(@Ctx() ctx: GuildContext, @Body({ schema: panelBody }) body: PanelBody) {
    await this.placement.place(ctx, claimPanel, body.channel_id);
    return body;
  }
}
