import { Body, Controller, Get, Patch } from '@nestjs/common';
import { z } from 'zod';
import { Ctx, GUILD, type GuildContext, Operation, text } from '../../../platform/index.js';
import { MAX_BIO, MAX_NICKNAME, WhiteLabelService } from './white-label.service.js';

const picture = z
  .string('must be a data URI')
  .regex(/^data:image\/\w+;base64,[A-Za-z0-9+/]+={0,2}$/, 'must be a base64 data URI of a picture')
  .meta({ description: 'A PNG, JPEG or GIF as a data URI. It must fit the limit on a body.' })
  .transform((uri) => Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64'));

const profileBody = z.strictObject({
  nickname: text(MAX_NICKNAME).nullish(),
  bio: text(MAX_BIO).nullish(),
  avatar: picture.nullish(),
  banner: picture.nullish(),
});

const profileSchema = z
  .object({
    nickname: z.string().nullable(),
    bio: z.string().nullable(),
    has_avatar: z.boolean(),
    has_banner: z.boolean(),
  })
  .meta({ id: 'BotProfile' });

@Controller(`${GUILD}/branding`)
export class BrandingController {
  constructor(private readonly whiteLabel: WhiteLabelService) {}

  @Get()
  @Operation({
    id: 'getBotProfile',
    summary: "Read the bot's profile in this server",
    access: 'read',
    tier: 'none',
    reply: profileSchema,
  })
  async get(@Ctx() ctx: GuildContext) {
    const profile = await this.whiteLabel.profile(ctx);
    return {
      nickname: profile?.nickname ?? null,
      bio: profile?.bio ?? null,
      has_avatar: Boolean(profile?.avatar),
      has_banner: Boolean(profile?.banner),
    };
  }

  @Patch()
  @Operation({
    id: 'updateBotProfile',
    summary: "Change the bot's profile in this server",
    description: 'A part that is left out stays as it is. Null clears it.',
    access: 'write',
    reply: profileSchema,
  })
  async update(
    @Ctx() ctx: GuildContext,
    @Body({ schema: profileBody }) body: z.infer<typeof profileBody>,
  ) {
    await this.whiteLabel.change(ctx, body);
    return this.get(ctx);
  }
}
