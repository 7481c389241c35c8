import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  downloadAttachment,
  invalidRequest,
  type MemberContext,
  option,
  type OptionsOf,
  type Reply,
  success,
} from '../../../platform/index.js';
import { MAX_PICTURE_BYTES } from './picture.js';
import { MAX_BIO, MAX_NICKNAME, WhiteLabelService } from './white-label.service.js';

const set = defineCommand({
  name: 'branding set',
  description: 'Give the bot its own name, pictures or bio here',
  access: 'admin',
  options: {
    nickname: option.text('Its name in this server', MAX_NICKNAME).optional(),
    avatar: option.attachment('A PNG, JPEG or GIF of up to 2 MiB').optional(),
    banner: option.attachment('A PNG, JPEG or GIF of up to 2 MiB').optional(),
    bio: option.text('The text on its profile', MAX_BIO).optional(),
  },
});
const reset = defineCommand({
  name: 'branding reset',
  description: 'Give the bot its usual profile back',
  access: 'admin',
  tier: 'none',
});

@Injectable()
export class BrandingCommands {
  constructor(private readonly whiteLabel: WhiteLabelService) {}

  @Command(set)
  async set(
    ctx: MemberContext,
    { nickname, bio, avatar, banner }: OptionsOf<typeof set>,
  ): Promise<Reply> {
    if (!(nickname ?? bio ?? avatar ?? banner)) {
      throw invalidRequest('Give a nickname, an avatar, a banner or a bio.');
    }
    await this.whiteLabel.change(ctx, {
      nickname,
      bio,
      avatar: avatar && (await downloadAttachment(avatar, 'avatar', MAX_PICTURE_BYTES)),
      banner: banner && (await downloadAttachment(banner, 'banner', MAX_PICTURE_BYTES)),
    });
    return success('Profile saved', 'It shows in a moment. If it does not, `/diagnose` says why.');
  }

  @Command(reset)
  async reset(ctx: MemberContext): Promise<Reply> {
    await this.whiteLabel.change(ctx, { nickname: null, bio: null, avatar: null, banner: null });
    return success('Profile reset', 'The bot looks as it does everywhere else.');
  }
}
