import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  CatalogService,
  listOf,
  NoticePagesService,
  Operation,
  PoliciesService,
  POLICY_KINDS,
  STORED_DATA_PATH,
} from '../../../../platform/index.js';
import { storedDataPage } from '../discord/stored-data.views.js';

const policySchema = z.object({
  kind: z.enum(POLICY_KINDS),
  label: z.string(),
  url: z.string().meta({ description: 'A `mailto:` address where support is by email.' }),
});

@Controller()
export class PoliciesController {
  constructor(
    private readonly policies: PoliciesService,
    private readonly pages: NoticePagesService,
    private readonly catalog: CatalogService,
  ) {}

  @Get('v1/policies')
  @Operation({
    id: 'listPolicies',
    summary: "List the operator's terms, policies and support contact",
    access: 'public',
    reply: listOf('Policy', policySchema),
  })
  list() {
    return { data: this.policies.links, next_cursor: null };
  }

  @Get(STORED_DATA_PATH)
  @Operation({
    id: 'showStoredData',
    summary: 'The page that says what is stored, and for how long',
    access: 'public',
    produces: 'text/html',
  })
  storedData(@Res({ passthrough: true }) reply: FastifyReply) {
    return this.pages.show(reply, storedDataPage(this.catalog.declarations));
  }
}
