import { Hook } from '../features/hooks.service.js';
import type { SystemContext } from '../tenancy/context.js';

/** A tenant that is no guild, such as an advertiser. Its module keeps it, and its key. */
export interface KeyHolder {
  /** Its routes name it in the path parameter `KIND_id`. */
  readonly kind: string;
  readonly id: string;
}

/** Asked about a bearer key that is neither the operator's nor a guild's. */
export const keyHolderLookup = new Hook<[ctx: SystemContext, key: string], KeyHolder | undefined>();
