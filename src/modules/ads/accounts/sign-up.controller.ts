import { Body, Controller, Get, Post } from '@nestjs/common';
import { z } from 'zod';
import {
  choiceVariable,
  Config,
  Ctx,
  defineRefusal,
  id,
  inTransaction,
  Operation,
  PoliciesService,
  type SystemContext,
  text,
} from '../../../platform/index.js';
import { AdAccountsService } from './ad-accounts.service.js';
import { DEFAULT_MAX_BOTS } from './accounts.schemas.js';

const MAX_ACCOUNTS = 10;

const signUpsClosed = defineRefusal('sign_ups_closed', 'forbidden', 'Sign-ups are closed');
const termsNotAccepted = defineRefusal(
  'terms_not_accepted',
  'invalid',
  'The terms are not accepted',
);
const tooManyAccounts = defineRefusal('too_many_accounts', 'conflict', 'Too many accounts');

const variables = z.object({
  GALVAN_AD_SIGN_UPS: choiceVariable(['true', 'false']).default('false'),
});

const kind = z.enum(['advertiser', 'publisher']);
const signUpBody = z.strictObject({
  kind,
  name: text(100),
  accepts_terms: z.boolean().default(false).meta({
    description: 'Must be true where `GET /v1/policies` lists terms, a privacy or a refund policy.',
  }),
});
const ownAccount = z.object({ id, kind, name: z.string() });
const ownAccounts = z
  .object({
    accounts: z.array(ownAccount.meta({ id: 'OwnAdAccount' })),
    sign_ups_open: z.boolean(),
  })
  .meta({ id: 'OwnAdAccounts' });
const newAccount = ownAccount
  .extend({ api_key: z.string().meta({ description: 'Shown this once.' }) })
  .meta({ id: 'NewOwnAdAccount' });

@Controller('v1/me/ad-accounts')
export class SignUpController {
  private readonly isOpen: boolean;

  constructor(
    private readonly accounts: AdAccountsService,
    private readonly policies: PoliciesService,
    config: Config,
  ) {
    this.isOpen = config.read(variables).GALVAN_AD_SIGN_UPS === 'true';
  }

  @Get()
  @Operation({
    id: 'getOwnAdAccounts',
    summary: "Read the signed-in person's advertiser and publisher accounts",
    access: 'user',
    reply: ownAccounts,
  })
  async list(@Ctx() ctx: SystemContext) {
    const accounts = await this.accounts.ownedBy(ctx, ctx.actor.id ?? '');
    return { accounts, sign_ups_open: this.isOpen };
  }

  @Post()
  @Operation({
    id: 'openOwnAdAccount',
    summary: 'Sign up as an advertiser or a publisher',
    description: 'A publisher is served no ad until the operator sets its `serving_enabled`.',
    access: 'user',
    status: 201,
    reply: newAccount,
    refusals: [signUpsClosed, termsNotAccepted, tooManyAccounts],
  })
  open(@Ctx() ctx: SystemContext, @Body({ schema: signUpBody }) body: z.infer<typeof signUpBody>) {
    if (!this.isOpen) throw signUpsClosed('Here the operator opens accounts. Ask them for one.');
    const { accepts_terms: acceptsTerms, ...asked } = body;
    const acceptedPolicies = this.policies.toAccept.map(({ url }) => url);
    if (acceptedPolicies.length > 0 && !acceptsTerms) {
      throw termsNotAccepted(`Read ${acceptedPolicies.join(', ')}, then accept them to sign up.`);
    }
    const owner = { name: asked.name, ownerUserId: ctx.actor.id ?? '', acceptedPolicies };

    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`ads.sign_up:${owner.ownerUserId}`);
      if ((await this.accounts.ownedBy(tx, owner.ownerUserId)).length >= MAX_ACCOUNTS) {
        throw tooManyAccounts(`One person may open ${MAX_ACCOUNTS} accounts.`);
      }
      if (asked.kind === 'advertiser') {
        const { advertiser, key } = await this.accounts.openAdvertiser(tx, owner);
        return { ...asked, id: advertiser.id, api_key: key };
      }
      const terms = { captchaRequired: false, maxBots: DEFAULT_MAX_BOTS, stripeAccountId: null };
      const { publisher, key } = await this.accounts.openPublisher(tx, { ...owner, ...terms });
      // A publisher reports its own views, so a stranger could otherwise spend advertisers' credit.
      await this.accounts.editPublisher(tx, publisher.id, { servesAds: false });
      return { ...asked, id: publisher.id, api_key: key };
    });
  }
}
