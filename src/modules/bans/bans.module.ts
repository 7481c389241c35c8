import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  memberData,
  stays,
} from '../../platform/index.js';
import { VoltageBan } from './ban.entity.js';
import { Bans } from './bans.js';
import { BansCommands } from './bans.commands.js';
import { BansController } from './bans.controller.js';
import { BanEvents, banLifted, banPlaced } from './bans.events.js';

const bansFeature = defineFeature({
  id: 'bans',
  title: 'Voltage bans',
  description: 'Keeps a member from earning, from the board and from using their wallet.',
  tier: 'starter',
});

@FeatureModule(bansFeature, {
  entities: [VoltageBan],
  data: [
    memberData(VoltageBan, {
      mentions: {
        in: ['placed_by', 'lifted_by', 'reason', 'lift_reason'],
        because:
          'A voltage ban of someone else that names you stays until two years after it is lifted.',
      },
      aboutOthers: ['placed_by', 'lifted_by'],
      keep: { where: 'lifted_at is null', because: 'A voltage ban stays until it is lifted.' },
      retention: [
        deletedAfter(731 * DAY, {
          what: 'Lifted voltage bans, from the lifting',
          from: 'lifted_at',
        }),
        stays('At most one standing ban for each member.'),
      ],
    }),
  ],
  events: [banPlaced, banLifted],
  controllers: [BansController],
  providers: [Bans, BansCommands, BanEvents],
  exports: [Bans],
})
export class BansModule {}
