import { defineFeature, FeatureModule, platformData } from '../platform/index.js';
import { BatchWriter } from './batch-writer.js';
import { Batcher } from './batcher.js';
import { ShardCheckpoint } from './checkpoint.entity.js';
import { Gateway } from './gateway.js';

const gatewayFeature = defineFeature({
  id: 'gateway',
  title: 'Gateway',
  description: 'The connection to Discord.',
  tier: 'none',
});

@FeatureModule(gatewayFeature, {
  entities: [ShardCheckpoint],
  data: [platformData(ShardCheckpoint, 'Nothing about people.')],
  providers: [Gateway, Batcher, BatchWriter],
})
export class GatewayModule {}
