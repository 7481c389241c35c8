import { defineFeature, FeatureModule, platformData, stays } from '../platform/index.js';
import { BatchWriterService } from './batch-writer.service.js';
import { BatcherService } from './batcher.service.js';
import { ShardCheckpoint } from './checkpoint.entities.js';
import { GatewayService } from './gateway.service.js';
import { IdentifiesService } from './identifies.service.js';
import { IntentsService } from './intents.service.js';
import { LeasesService } from './leases.service.js';
import { MemberRequesterService } from './member-requester.service.js';
import { PresenceService } from './presence.service.js';
import { RecoveryService } from './recovery.service.js';
import { ShardSetService } from './shard-set.service.js';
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
    GatewayService,
    ShardSetService,
    LeasesService,
    PresenceService,
    IdentifiesService,
    BatcherService,
    BatchWriterService,
    IntentsService,
    RecoveryService,
    MemberRequesterService,
  ],
})
export class GatewayModule {}
