import type { FastifyReply } from 'fastify';
import { type Notice, NOTICE_HEADERS, noticePage } from '../../../platform/index.js';

export interface Page extends Notice {
  readonly status: number;
}

export const LINK_GONE: Page = {
  status: 404,
  title: 'This link leads nowhere',
  paragraphs: ['The ad was taken down, or the link is not complete.'],
};

/** The address holds a token, so these headers keep it from being cached or passed on. */
export function showPage(reply: FastifyReply, page: Page): string {
  reply.status(page.status).headers(NOTICE_HEADERS);
  return noticePage(page);
}
