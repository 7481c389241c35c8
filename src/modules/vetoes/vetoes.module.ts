import { sql } from 'kysely';
import { DAY, deletedAfter, FeatureModule, memberData } from '../../platform/index.js';
import { EconomyModule } from '../economy/index.js';
import { VetoCommands } from './veto.commands.js';
import { Veto } from './veto.entity.js';
import { vetoEnded } from './veto.schema.js';
import { VetoesController } from './vetoes.controller.js';
import { vetoesFeature } from './vetoes.feature.js';
import { Vetoes } from './vetoes.js';

@FeatureModule(vetoesFeature, {
  imports: [EconomyModule],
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
  controllers: [VetoesController],
  providers: [VetoCommands, Vetoes],
})
export class VetoesModule {}
