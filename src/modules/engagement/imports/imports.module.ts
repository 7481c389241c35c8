import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
} from '../../../platform/index.js';
import { LevelingModule } from '../leveling/index.js';
import { ScoreExportsService } from './score-exports.service.js';
import { ImportStepsService } from './import-steps.service.js';
import { ImportsCommands } from './discord/imports.commands.js';
import { ImportsController } from './imports.controller.js';
import { Chunk, FilePart, Import } from './imports.entities.js';
import { ImportsService } from './imports.service.js';
import { XpWriterService } from './xp-writer.service.js';
import { PointsWriterService } from './points-writer.service.js';

const importsFeature = defineFeature({
  id: 'imports',
  title: 'Imports',
  description: 'Moving XP and points in from other bots, and out again.',
  tier: 'starter',
});

const IMPORTED =
  'An import that lists you keeps its rows for 30 days, and its report for up to 400.';

@FeatureModule(importsFeature, {
  imports: [LevelingModule],
  entities: [Import, FilePart, Chunk],
  data: [
    memberData(Import, {
      mentions: { in: ['findings', 'error'], because: IMPORTED },
      by: 'actor_id',
      blank: { actor_id: null },
      retention: [
        deletedAfter(90 * DAY, {
          what: 'Dry runs and failed imports',
          from: 'created_at',
          only: `status in ('previewed', 'failed')`,
        }),
        deletedAfter(400 * DAY, {
          what: 'The reports of other imports',
          from: 'created_at',
          only: `status in ('applied', 'undone')`,
        }),
      ],
    }),
    guildData(FilePart, {
      secret: 'all',
      retention: deletedAfter(DAY, { what: 'Uploaded files', from: 'created_at' }),
    }),
    guildData(Chunk, {
      mentions: { in: ['user_ids'], because: IMPORTED },
      secret: 'all',
      retention: deletedAfter(30 * DAY, {
        what: 'Imported rows, which an undo needs',
        from: 'created_at',
      }),
    }),
  ],
  controllers: [ImportsController],
  providers: [
    ScoreExportsService,
    ImportsCommands,
    ImportsService,
    ImportStepsService,
    PointsWriterService,
    XpWriterService,
  ],
})
export class ImportsModule {}
