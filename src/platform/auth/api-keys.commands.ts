import { Injectable } from '@nestjs/common';
import { Clock, DAY } from '../clock.js';
import {
  Command,
  defineCommand,
  type OptionsOf,
  type Suggestion,
  Suggests,
} from '../discord/interactions/command.js';
import type { MemberContext } from '../discord/interactions/member-context.js';
import { option } from '../discord/interactions/options.js';
import type { Reply } from '../discord/interactions/reply.js';
import {
  definePager,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
} from '../discord/kit/paginator.service.js';
import { id } from '../values/ids.js';
import { ApiKeysService, MAX_GRACE_MS, MAX_KEY_NAME } from './api-keys.service.js';
import { keyChoice, keyList, keyRevoked, keyTakenOver, newKeyView } from './api-keys.views.js';

// A key can do whatever an administrator can.
const access = 'administrator';
const key = option.parsed('Which key', id);

const create = defineCommand({
  name: 'apikey create',
  description: 'Make a key for one of your programs',
  access,
  tier: 'starter',
  options: {
    name: option.text('What will use it', MAX_KEY_NAME),
    scopes: option.text('What it may do, such as "points:write voltage:read", or * for all', 2000),
    expires_in: option.duration('How long it works, such as 90d', { max: 3650 * DAY }).optional(),
  },
});
const list = defineCommand({
  name: 'apikey list',
  description: 'See the keys, who made each, and when it was last used',
  access,
});
const rotate = defineCommand({
  name: 'apikey rotate',
  description: 'Replace a key with a new one that has the same rights',
  access,
  options: {
    key,
    grace: option.duration('How long the old key still works', { max: MAX_GRACE_MS }).optional(),
  },
});
const revoke = defineCommand({
  name: 'apikey revoke',
  description: 'Stop a key at once',
  access,
  options: { key },
});

const takeover = defineCommand({
  name: 'apikey takeover',
  description: "Become a key's maker, so that it works although its own maker has gone",
  access,
  options: { key },
});

const keyPages = definePager({ name: 'keys', access, args: {}, pageSize: 8 });

@Injectable()
export class ApiKeysCommands {
  constructor(
    private readonly keys: ApiKeysService,
    private readonly paginator: PaginatorService,
    private readonly clock: Clock,
  ) {}

  @Command(create)
  async create(ctx: MemberContext, options: OptionsOf<typeof create>): Promise<Reply> {
    const made = await this.keys.create(ctx, {
      name: options.name,
      scopes: options.scopes.trim().split(/[\s,]+/),
      expiresAt: options.expires_in ? this.clock.after(options.expires_in) : undefined,
    });
    return newKeyView('Key created', made);
  }

  @Command(list)
  list(ctx: MemberContext): Promise<Reply> {
    return this.paginator.open(ctx, keyPages, {});
  }

  @Pages(keyPages)
  async page(ctx: MemberContext, _args: object, slice: PageSlice): Promise<PageView> {
    const keys = await this.keys.live(ctx);
    const shown = keys.slice(slice.offset, slice.offset + slice.limit);
    return { total: keys.length, message: keyList(shown) };
  }

  @Command(rotate)
  async rotate(ctx: MemberContext, { key, grace = 0 }: OptionsOf<typeof rotate>): Promise<Reply> {
    return newKeyView('Key rotated', await this.keys.rotate(ctx, key, grace));
  }

  @Command(revoke)
  async revoke(ctx: MemberContext, { key }: OptionsOf<typeof revoke>): Promise<Reply> {
    return keyRevoked(await this.keys.revoke(ctx, key));
  }

  @Command(takeover)
  async takeOver(ctx: MemberContext, { key }: OptionsOf<typeof takeover>): Promise<Reply> {
    return keyTakenOver(await this.keys.takeOver(ctx, key));
  }

  @Suggests(takeover, 'key')
  @Suggests(rotate, 'key')
  @Suggests(revoke, 'key')
  async suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    return (await this.keys.live(ctx))
      .map(keyChoice)
      .filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()));
  }
}
