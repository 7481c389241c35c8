import { defineFeature, definePanel, setting } from '../../../platform/index.js';

export const vouchersFeature = defineFeature({
  id: 'vouchers',
  title: 'Vouchers',
  description: 'Gift codes that members buy with points.',
  tier: 'starter',
  commandGroups: { voucher: 'Sell gift codes for points' },
  settings: { enabled: setting.enabled() },
});

export const voucherPanel = definePanel({
  kind: 'vouchers',
  title: "The vouchers' panel",
  isCosmetic: true,
});
