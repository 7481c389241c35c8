import { sql } from 'kysely';
import { Global } from '@nestjs/common';
import { defineFeature, FeatureModule } from '../features/feature.js';
import { memberData } from '../privacy/table-data.js';
import { ApiKey } from './api-key.entities.js';
import { ApiKeysService } from './api-keys.service.js';
import { ApiKeysCommands } from './api-keys.commands.js';
import { ApiKeysController } from './api-keys.controller.js';
import { DAY } from '../clock.js';
import { deletedAfter, stays } from '../privacy/retention-rules.js';

const keysFeature = defineFeature({
  id: 'keys',
  title: 'API keys',
  description: "Bearer keys for a server's own programs.",
  tier: 'none',
  commandGroups: { apikey: "Keys for this server's own programs" },
});

@Global()
@FeatureModule(keysFeature, {
  entities: [ApiKey],
  data: [
    memberData(ApiKey, {
      by: 'maker_id',
      secret: ['hash'],
      keep: { because: 'An API key that you made is bound by your rank.' },
      retention: [
        deletedAfter(400 * DAY, {
          what: 'API keys, from when they were revoked or expired',
          from: (cutoff) => sql`least(revoked_at, expires_at) < ${cutoff}`,
        }),
        stays('At most 100 live keys for each server.'),
      ],
    }),
  ],
  controllers: [ApiKeysController],
  providers: [ApiKeysService, ApiKeysCommands],
  exports: [ApiKeysService],
})
export class ApiKeysModule {}
