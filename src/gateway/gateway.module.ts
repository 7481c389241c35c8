import { defineFeature, FeatureModule, platformData, stays } from '../platform/index.js';
import { BatchWriter } from './batch-writer.js';
import { Batcher } from './batcher.js';
import { ShardCheckpoint } from './checkpoint.entity.js';
import { Gateway } from './gateway.js';
import { Identifies } from './identifies.js';
import { Intents } from './intents.js';
import { Leases } from './leases.js';
import { MemberRequester } from './member-requester.js';
import { Presence } from './presence.js';
import { Recovery } from './recovery.js';
import { ShardSet } from './shard-set.js';
import { ShardsController } from './shards.controller.js';
import { GatewayProcess, GrantedIntents, IdentifyBucket, ShardLease } from './sharing.entities.js';

const gatewayFeature = defineFeature({
  id: 'gateway',
  title: 'Gateway',
  description: 'The connection to Discord.',
  tier: 'none',
});

const entities = [ShardCheckpoint, ShardLease, GatewayProcess, IdentifyBucket, GrantedIntents];

@FeatureModule(gatewayFeature, {
  entities,
  data: entities.map((entity) =>
    platformData(
      entity,
      'Nothing about people.',
      stays('At most one row for each shard or running gateway process.'),
    ),
  ),
  controllers: [ShardsController],
  providers: [
    Gateway,
    ShardSet,
    Leases,
    Presence,
    Identifies,
    Batcher,
    BatchWriter,
    Intents,
    Recovery,
    MemberRequester,
  ],
})
export class GatewayModule {}
