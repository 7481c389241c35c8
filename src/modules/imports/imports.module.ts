import { defineFeature, FeatureModule, guildData, memberData } from '../../platform/index.js';
import { LevelingModule } from '../leveling/index.js';
import { Exports } from './exports.js';
import { ImportSteps } from './import-steps.js';
import { ImportCommands } from './imports.commands.js';
import { ImportsController } from './imports.controller.js';
import { Chunk, FilePart, Import } from './imports.entities.js';
import { Imports } from './imports.service.js';
import { PointsWriter, XpWriter } from './writers.js';

const importsFeature = defineFeature({
  id: 'imports',
  title: 'Imports',
  description: 'Moving XP and points in from other bots, and out again.',
  tier: 'starter',
});

@FeatureModule(importsFeature, {
  imports: [LevelingModule],
  entities: [Import, FilePart, Chunk],
  data: [
    memberData(Import, { by: 'actor_id', blank: { actor_id: null } }),
    guildData(FilePart, { secret: 'all' }),
    guildData(Chunk, { secret: 'all' }),
  ],
  controllers: [ImportsController],
  providers: [Exports, ImportCommands, Imports, ImportSteps, PointsWriter, XpWriter],
})
export class ImportsModule {}
