import { z } from 'zod';
import type { Context, Warning } from '../tenancy/context.js';

const warningSchema = z
  .object({ code: z.string(), message: z.string(), fix: z.string() })
  .meta({ id: 'Warning' });

/** The `warnings` field of a reply. A request may carry it too, so that a reply can be sent back. */
export const warningsField = z.array(warningSchema).max(500).optional().meta({
  description:
    'Roles or channels that were saved although the bot cannot use them. Ignored in a request.',
});

export function withWarnings<Body extends object>(
  { warnings }: Context,
  body: Body,
): Body & { warnings?: Warning[] } {
  return warnings?.length ? { ...body, warnings } : body;
}
