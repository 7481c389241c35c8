import { BansModule } from './bans/index.js';
import { GuildsModule } from './guilds/index.js';
import { LedgerModule } from './ledger/index.js';
import { LicensingModule } from './licensing/index.js';
import { PointsModule } from './points/index.js';
import { RewardsModule } from './rewards/index.js';
import { VoltageModule } from './voltage/index.js';

/** Every feature. Each wires its own tables, routes, commands and jobs. */
export const FEATURE_MODULES = [
  // The core, which every other module may use.
  GuildsModule,
  LedgerModule,
  LicensingModule,
  // The features.
  BansModule,
  VoltageModule,
  RewardsModule,
  PointsModule,
];
