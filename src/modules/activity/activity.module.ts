import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  memberData,
} from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { VoltageModule } from '../voltage/index.js';
import { ActivityController } from './activity.controller.js';
import { ActivityReceipt } from './activity.entity.js';
import { Activity } from './activity.service.js';
import { ReportEarnings } from './report-earnings.js';

const activityFeature = defineFeature({
  id: 'activity',
  title: 'Activity',
  description: 'Voltage for what members do outside Discord.',
  tier: 'starter',
});

@FeatureModule(activityFeature, {
  imports: [BansModule, VoltageModule],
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
  controllers: [ActivityController],
  providers: [Activity, ReportEarnings],
})
export class ActivityModule {}
