import { defineFeature, FeatureModule } from '../../platform/index.js';
import { VoltageBan } from './ban.entity.js';
import { Bans } from './bans.js';

const bansFeature = defineFeature({
  id: 'bans',
  title: 'Voltage bans',
  description: 'Keeps a member from earning, from the board and from using their wallet.',
  tier: 'starter',
});

@FeatureModule(bansFeature, { entities: [VoltageBan], providers: [Bans], exports: [Bans] })
export class BansModule {}
