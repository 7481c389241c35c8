import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
} from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { EntryCommands } from './discord/entry.commands.js';
import { RaffleCommands } from './discord/raffle.commands.js';
import { RaffleDrawsService } from './raffle-draws.service.js';
import { RaffleEntriesService } from './raffle-entries.service.js';
import { FollowsController } from './follows/follows.controller.js';
import { FollowsService } from './follows/follows.service.js';
import { XClient } from './follows/x.client.js';
import { EntriesController } from './http/entries.controller.js';
import { RafflesController } from './http/raffles.controller.js';
import { FollowCheck, Raffle, RaffleEntry } from './raffles.entities.js';
import { rafflesFeature } from './raffles.feature.js';
import {
  raffleCancelled,
  raffleCreated,
  raffleEnded,
  raffleEntered,
  raffleUpdated,
} from './http/raffles.schemas.js';
import { RafflesService } from './raffles.service.js';
import { rafflesEntered } from './raffle-limits.js';
import { EntrantChecksService } from './entrant-checks.service.js';

const KEEP_MS = 400 * DAY;

function hasNoRaffle(table: string, which = 'true'): string {
  return `not exists (
    select from raffles where (guild_id, id) = (${table}.guild_id, raffle_id) and ${which})`;
}

@FeatureModule(rafflesFeature, {
  imports: [VoltageBansModule],
  entities: [Raffle, RaffleEntry, FollowCheck],
  data: [
    guildData(Raffle, {
      secret: ['sealed_seed'],
      retention: deletedAfter(KEEP_MS, {
        what: 'Raffles, from their end',
        from: 'closed_at',
        foundBy: 'index',
      }),
    }),
    memberData(RaffleEntry, {
      limits: [rafflesEntered],
      blank: { user_id: null },
      retention: deletedAfter(KEEP_MS, {
        what: 'Entries, which go with their raffle',
        from: 'created_at',
        only: hasNoRaffle('raffle_entries'),
      }),
    }),
    memberData(FollowCheck, {
      keep: {
        because: 'The X account that you linked for a raffle stays until the raffle ends.',
        where: `not ${hasNoRaffle('raffle_follow_checks', "status = 'active'")}`,
      },
      retention: deletedAfter(0, {
        what: "What X said of an entrant, from the raffle's end",
        from: 'created_at',
        only: hasNoRaffle('raffle_follow_checks', "status = 'active'"),
      }),
    }),
  ],
  events: [raffleCreated, raffleUpdated, raffleEntered, raffleEnded, raffleCancelled],
  controllers: [RafflesController, EntriesController, FollowsController],
  providers: [
    RaffleDrawsService,
    EntrantChecksService,
    RaffleEntriesService,
    EntryCommands,
    FollowsService,
    RaffleCommands,
    RafflesService,
    XClient,
  ],
})
export class RafflesModule {}
