import { Injectable } from '@nestjs/common';
import { parseCookie, stringifySetCookie } from 'cookie';
import { Config, SECOND } from '../../../platform/index.js';

type Name = 'session' | 'login';

/** Cookies that no script can read and no other site can send with a write. */
@Injectable()
export class CookiesService {
  constructor(private readonly config: Config) {}

  read(header: string | undefined, name: Name): string | undefined {
    return parseCookie(header ?? '')[this.fullName(name)];
  }

  /** The value of a `Set-Cookie` header. */
  set(name: Name, value: string, lastsMs: number): string {
    return stringifySetCookie({
      name: this.fullName(name),
      value,
      path: '/',
      maxAge: lastsMs / SECOND,
      httpOnly: true,
      sameSite: 'lax',
      secure: this.isSecure,
    });
  }

  clear(name: Name): string {
    return this.set(name, '', 0);
  }

  private get isSecure(): boolean {
    return this.config.publicUrl.startsWith('https:');
  }

  /** The prefix keeps a sibling subdomain from planting a cookie. Browsers take it only over HTTPS. */
  private fullName(name: Name): string {
    return `${this.isSecure ? '__Host-' : ''}galvan_${name}`;
  }
}
