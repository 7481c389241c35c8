const MAX_LENGTH = 100;

/** Who may use a component, and until when. */
export interface Lock {
  readonly ownerId?: string;
  readonly expiresAt?: Date;
}

export interface CustomId extends Lock {
  readonly route: string;
  readonly args: readonly string[];
}

function escape(arg: string): string {
  return arg.replace(/[%:|]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}

function unescape(arg: string): string {
  return arg.replace(/%(25|3a|7c)/g, (_, code: string) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
}

/** `route:arg:arg|owner|expiry`. Messages outlive releases, so this form never changes. */
export function encodeCustomId({ route, args, ownerId, expiresAt }: CustomId): string {
  const expiry = expiresAt ? Math.ceil(expiresAt.getTime() / 1000).toString(36) : '';
  const lock = ownerId || expiry ? `|${ownerId ?? ''}|${expiry}` : '';
  const encoded = [route, ...args.map(escape)].join(':') + lock;
  if (encoded.length > MAX_LENGTH)
    throw new Error(`A custom id of ${route} is too long: keep its state in a row.`);
  return encoded;
}

export function decodeCustomId(encoded: string): CustomId {
  const [path = '', ownerId, expiry] = encoded.split('|');
  const [route = '', ...args] = path.split(':');
  return {
    route,
    args: args.map(unescape),
    ownerId: ownerId === '' ? undefined : ownerId,
    expiresAt: expiry ? new Date(Number.parseInt(expiry, 36) * 1000) : undefined,
  };
}
