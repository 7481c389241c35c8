import {
  createCipheriv,
  createDecipheriv,
  hash,
  hkdfSync,
  randomBytes,
  timingSafeEqual,
} from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Config } from '../config/config.js';

export function newToken(prefix: string): string {
  return `${prefix}_${randomBytes(32).toString('base64url')}`;
}

/** Tokens carry 256 random bits, so a fast hash is enough to store them. */
export function hashToken(token: string): string {
  return hash('sha256', token);
}

export function matchesHash(token: string, storedHash: string): boolean {
  return timingSafeEqual(Buffer.from(hashToken(token)), Buffer.from(storedHash));
}

export function bearerTokenIn(authorization = ''): string | undefined {
  return /^Bearer +(\S+)$/i.exec(authorization)?.[1];
}

const SEALING = 'secret-box';
const IV_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts what must be read back, and derives a separate key for each other purpose. */
@Injectable()
export class SecretBoxService {
  private readonly key: Buffer;

  constructor(private readonly config: Config) {
    this.key = this.deriveKey(SEALING);
  }

  deriveKey(purpose: string): Buffer {
    return keyFor(this.config.resolved.secret, purpose);
  }

  seal(plain: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.key, iv);
    const body = Buffer.concat([cipher.update(plain, 'utf8'), cipher.final()]);
    return `v1.${Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64url')}`;
  }

  open(sealed: string): string {
    return unseal(this.key, sealed);
  }
}

function keyFor(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, 'galvan', purpose, 32));
}

function unseal(key: Buffer, sealed: string): string {
  const bytes = Buffer.from(sealed.slice('v1.'.length), 'base64url');
  const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, IV_BYTES), {
    authTagLength: TAG_BYTES,
  });
  decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
  const body = bytes.subarray(IV_BYTES + TAG_BYTES);
  return Buffer.concat([decipher.update(body), decipher.final()]).toString('utf8');
}

/** Whether the value was sealed under this secret. */
export function opens(secret: string, sealed: string): boolean {
  try {
    unseal(keyFor(secret, SEALING), sealed);
    return true;
  } catch {
    return false;
  }
}
