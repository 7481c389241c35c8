import { FeatureModule } from '../../platform/index.js';
import { RolesModule } from '../roles/index.js';
import { PrefixCommands } from './prefix-commands.js';
import { prefixFeature } from './prefix.feature.js';

@FeatureModule(prefixFeature, { imports: [RolesModule], providers: [PrefixCommands] })
export class PrefixModule {}
