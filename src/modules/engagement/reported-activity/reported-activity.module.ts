import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  memberData,
} from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { VoltageModule } from '../voltage/index.js';
import { ReportedActivityController } from './http/reported-activity.controller.js';
import { ActivityReceipt } from './reported-activity.entities.js';
import { ReportedActivityService } from './reported-activity.service.js';
import { ReportEarningsService } from './report-earnings.service.js';

const activityFeature = defineFeature({
  id: 'activity',
  title: 'Activity',
  description: 'Voltage for what members do outside Discord.',
  tier: 'starter',
});

@FeatureModule(activityFeature, {
  imports: [VoltageBansModule, VoltageModule],
  entities: [ActivityReceipt],
  data: [
    memberData(ActivityReceipt, {
      blank: { user_id: null },
      retention: deletedAfter(90 * DAY, {
        what: 'Receipts of reported activity',
        from: 'created_at',
        foundBy: 'index',
      }),
    }),
  ],
  controllers: [ReportedActivityController],
  providers: [ReportedActivityService, ReportEarningsService],
})
export class ReportedActivityModule {}
