import { sql } from 'kysely';
import { DAY, deletedAfter, FeatureModule, memberData } from '../../../platform/index.js';
import { MapBansCommands } from './discord/map-bans.commands.js';
import { Veto } from './map-bans.entities.js';
import { vetoEnded } from './http/map-bans.schemas.js';
import { MapBansController } from './http/map-bans.controller.js';
import { mapBansFeature } from './map-bans.feature.js';
import { MapBansService } from './map-bans.service.js';

@FeatureModule(mapBansFeature, {
  entities: [Veto],
  data: [
    memberData(Veto, {
      by: (userId) => sql`${userId} in (first_captain_id, second_captain_id)`,
      retention: deletedAfter(30 * DAY, {
        what: 'Vetoes, from their end',
        from: 'closed_at',
        foundBy: 'index',
      }),
    }),
  ],
  events: [vetoEnded],
  controllers: [MapBansController],
  providers: [MapBansCommands, MapBansService],
})
export class MapBansModule {}
