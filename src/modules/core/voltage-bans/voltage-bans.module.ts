import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  memberData,
  stays,
} from '../../../platform/index.js';
import { VoltageBan } from './voltage-bans.entities.js';
import { VoltageBansService } from './voltage-bans.service.js';
import { VoltageBansCommands } from './discord/voltage-bans.commands.js';
import { VoltageBansController } from './voltage-bans.controller.js';
import { banLifted, banPlaced } from './voltage-bans.events.js';
import { VoltageBanEventsService } from './voltage-ban-events.service.js';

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
  controllers: [VoltageBansController],
  providers: [VoltageBansService, VoltageBansCommands, VoltageBanEventsService],
  exports: [VoltageBansService],
})
export class VoltageBansModule {}
