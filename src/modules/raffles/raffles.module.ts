import { FeatureModule, guildData, memberData } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { EconomyModule } from '../economy/index.js';
import { EntryCommands } from './discord/entry.commands.js';
import { RaffleCommands } from './discord/raffle.commands.js';
import { Endings } from './endings.js';
import { Entries } from './entries.js';
import { FollowsController } from './follows/follows.controller.js';
import { Follows } from './follows/follows.js';
import { XApi } from './follows/x-api.js';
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
} from './raffles.schemas.js';
import { Raffles } from './raffles.service.js';

@FeatureModule(rafflesFeature, {
  imports: [BansModule, EconomyModule],
  entities: [Raffle, RaffleEntry, FollowCheck],
  data: [
    guildData(Raffle, { secret: ['sealed_seed'] }),
    memberData(RaffleEntry, { blank: { user_id: null } }),
    memberData(FollowCheck),
  ],
  events: [raffleCreated, raffleUpdated, raffleEntered, raffleEnded, raffleCancelled],
  controllers: [RafflesController, EntriesController, FollowsController],
  providers: [Endings, Entries, EntryCommands, Follows, RaffleCommands, Raffles, XApi],
})
export class RafflesModule {}
