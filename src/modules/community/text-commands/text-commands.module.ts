import { FeatureModule } from '../../../platform/index.js';
import { RolesModule } from '../roles/index.js';
import { TextCommandsService } from './text-commands.service.js';
import { textCommandsFeature } from './text-commands.feature.js';

@FeatureModule(textCommandsFeature, { imports: [RolesModule], providers: [TextCommandsService] })
export class TextCommandsModule {}
