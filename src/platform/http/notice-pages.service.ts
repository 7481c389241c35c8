import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { PoliciesService } from '../policies/policies.service.js';
import { type Notice, NOTICE_HEADERS, noticePage } from './notice-page.js';

/** Answers a browser with a page that needs no script, and that links to the operator's policies. */
@Injectable()
export class NoticePagesService {
  constructor(private readonly policies: PoliciesService) {}

  /** An address may hold a token, so the headers keep it from being cached or passed on. */
  show(reply: FastifyReply, notice: Notice): string {
    if (notice.status) reply.status(notice.status);
    reply.headers(NOTICE_HEADERS);
    return noticePage(notice, this.policies.links);
  }
}
