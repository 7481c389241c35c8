import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { SECOND } from '../clock.js';
import { notFound } from '../errors.js';
import { Ctx, GUILD, Operation } from '../http/operation.js';
import { listOf, pageById, type PageQuery, pageQuery } from '../http/paging.js';
import type { GuildContext } from '../tenancy/context.js';
import { id } from '../values/ids.js';
import { text, timestamp } from '../values/text.js';
import type { ApiKey } from './api-key.entities.js';
import {
  ApiKeysService,
  keyEnded,
  MAX_GRACE_MS,
  MAX_KEY_NAME,
  outlivesCaller,
  tooManyKeys,
} from './api-keys.service.js';

const createBody = z.strictObject({
  name: text(MAX_KEY_NAME),
  scopes: z
    .array(text(50))
    .min(1, 'must name at least one scope')
    .max(100)
    .meta({
      description: 'Each is `module:read`, `module:write` (which includes reading) or `*`.',
      examples: [['points:write', 'voltage:read']],
    }),
  expires_at: timestamp
    .nullish()
    .meta({ description: "The calling key's own expiry, unless given." }),
});

const rotationBody = z
  .strictObject({
    grace_seconds: z
      .int()
      .min(0)
      .max(MAX_GRACE_MS / SECOND)
      .default(0)
      .meta({ description: 'How long the old key still works.' }),
  })
  .prefault({});

const keyFields = {
  id,
  name: z.string(),
  hint: z.string().meta({ description: "The key's last four characters." }),
  scopes: z.array(z.string()),
  maker_id: id.nullable().meta({
    description: "The member who made it, or took it over. Null for the operator's keys.",
  }),
  suspended_at: timestamp.nullable().meta({
    description: 'Set while the maker is gone or no administrator. It follows within a minute.',
  }),
  created_at: timestamp,
  expires_at: timestamp.nullable(),
  revoked_at: timestamp.nullable(),
  last_used_at: timestamp.nullable(),
};
const apiKey = z.object(keyFields).meta({ id: 'ApiKey' });
const newApiKey = z
  .object({
    ...keyFields,
    key: z.string().meta({ description: 'The secret. It is shown only here.' }),
  })
  .meta({ id: 'NewApiKey' });

function present(key: ApiKey): z.input<typeof apiKey> {
  return {
    id: key.id,
    name: key.name,
    hint: key.hint,
    scopes: key.scopes,
    maker_id: key.makerId ?? null,
    suspended_at: key.suspendedAt?.toISOString() ?? null,
    created_at: key.createdAt.toISOString(),
    expires_at: key.expiresAt?.toISOString() ?? null,
    revoked_at: key.revokedAt?.toISOString() ?? null,
    last_used_at: key.lastUsedAt?.toISOString() ?? null,
  };
}

@Controller(`${GUILD}/api-keys`)
export class ApiKeysController {
  constructor(private readonly keys: ApiKeysService) {}

  @Post()
  @Operation({
    id: 'createApiKey',
    summary: 'Create an API key',
    access: 'write',
    forAdministrators: true,
    tier: 'starter',
    status: 201,
    reply: newApiKey,
    refusals: [tooManyKeys, outlivesCaller],
  })
  async create(
    @Ctx() ctx: GuildContext,
    @Body({ schema: createBody }) body: z.infer<typeof createBody>,
  ) {
    const expiresAt = body.expires_at ? new Date(body.expires_at) : undefined;
    const { key, secret } = await this.keys.create(ctx, {
      name: body.name,
      scopes: body.scopes,
      expiresAt,
    });
    return { ...present(key), key: secret };
  }

  @Get()
  @Operation({
    id: 'listApiKeys',
    summary: 'List API keys',
    access: 'read',
    forAdministrators: true,
    reply: listOf('ApiKey', apiKey),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.keys.list(ctx, slice), present);
  }

  @Post(':key_id/rotation')
  @Operation({
    id: 'rotateApiKey',
    summary: 'Replace an API key with a new one that has the same rights',
    access: 'write',
    forAdministrators: true,
    status: 201,
    reply: newApiKey,
    refusals: [notFound, keyEnded, tooManyKeys, outlivesCaller],
  })
  async rotate(
    @Ctx() ctx: GuildContext,
    @Param('key_id', { schema: id }) keyId: string,
    @Body({ schema: rotationBody }) body: z.infer<typeof rotationBody>,
  ) {
    const { key, secret } = await this.keys.rotate(ctx, keyId, body.grace_seconds * SECOND);
    return { ...present(key), key: secret };
  }

  @Post(':key_id/takeover')
  @Operation({
    id: 'takeOverApiKey',
    summary: "Become an API key's maker, which ends its suspension",
    description: 'The secret stays the same. A key that calls this needs the scope `*`.',
    access: 'write',
    forAdministrators: true,
    reply: apiKey,
    refusals: [notFound, keyEnded, outlivesCaller],
  })
  async takeOver(@Ctx() ctx: GuildContext, @Param('key_id', { schema: id }) keyId: string) {
    return present(await this.keys.takeOver(ctx, keyId));
  }

  @Delete(':key_id')
  @Operation({
    id: 'revokeApiKey',
    summary: 'Revoke an API key',
    access: 'write',
    forAdministrators: true,
    reply: apiKey,
    refusals: [notFound],
  })
  async revoke(@Ctx() ctx: GuildContext, @Param('key_id', { schema: id }) keyId: string) {
    return present(await this.keys.revoke(ctx, keyId));
  }
}
