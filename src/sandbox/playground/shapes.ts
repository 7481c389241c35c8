// What the playground's page and its routes say to each other. The page imports these types.

export interface Named {
  readonly id: string;
  readonly name: string;
}

export interface MemberView extends Named {
  readonly note: string | null;
  readonly isBot: boolean;
  readonly voiceChannelId: string | null;
}

export interface ChannelView extends Named {
  readonly type: number;
  /** The member who is looking may see it. */
  readonly isVisible: boolean;
}

export interface ControlView {
  readonly type: number;
  readonly custom_id?: string;
  readonly style?: number;
  readonly label?: string;
  readonly url?: string;
  readonly placeholder?: string;
  readonly disabled?: boolean;
  readonly min_values?: number;
  readonly max_values?: number;
  readonly channel_types?: readonly number[];
  readonly options?: readonly { label: string; value: string; default?: boolean }[];
  readonly default_values?: readonly { id: string }[];
}

export interface MessageView {
  readonly id: string;
  readonly author: Named & { readonly isBot: boolean };
  readonly timestamp: string;
  /** Who ran which command, if this answers one. */
  readonly answers: string | null;
  readonly isPrivate: boolean;
  readonly content: string;
  readonly embeds: readonly object[];
  readonly components: readonly { readonly components: readonly ControlView[] }[];
  readonly attachments: readonly { filename: string; url: string }[];
  readonly poll?: {
    readonly question: string;
    readonly answers: readonly { id: number; text: string; count: number; isOwn: boolean }[];
    readonly isMultiple: boolean;
    readonly expiry: string;
  };
  readonly reactions: readonly { emoji: string; count: number; isOwn: boolean }[];
}

/** Who is looking, and where. Whatever is left out or gone falls back to a default. */
export interface Seat {
  readonly guildId?: string | undefined;
  readonly userId?: string | undefined;
  readonly channelId?: string | undefined;
}

export interface View {
  readonly guildId: string;
  readonly userId: string;
  readonly channelId: string;
  readonly now: string;
  readonly guilds: readonly Named[];
  readonly members: readonly MemberView[];
  readonly channels: readonly ChannelView[];
  readonly roles: readonly Named[];
  readonly messages: readonly MessageView[];
}

export interface OptionView {
  readonly name: string;
  readonly description: string;
  readonly type: number;
  readonly required?: boolean;
  readonly autocomplete?: boolean;
  readonly choices?: readonly Choice[];
  readonly channel_types?: readonly number[];
  readonly min_value?: number;
  readonly max_value?: number;
  readonly max_length?: number;
}

export interface Choice {
  readonly name: string;
  readonly value: string | number;
}

export interface CommandView {
  /** Such as `/points balance`. */
  readonly line: string;
  readonly description: string;
  readonly options: readonly OptionView[];
}

export interface ModalView {
  readonly id: string;
  readonly title: string;
  readonly fields: readonly {
    readonly id: string;
    readonly label: string;
    readonly description?: string;
    readonly isLong: boolean;
    readonly required: boolean;
    readonly maxLength: number;
    readonly placeholder?: string;
    readonly value: string;
  }[];
}

export type OptionValue = string | number | boolean | { filename: string; base64: string };

export type Action =
  | { type: 'say'; content: string }
  | { type: 'react'; messageId: string; emoji: string }
  | { type: 'vote'; messageId: string; answerId: number }
  | { type: 'voice'; channelId: string | null }
  | { type: 'run'; line: string; options: Record<string, OptionValue> }
  | { type: 'suggest'; line: string; option: string; text: string }
  | { type: 'press'; messageId: string; customId: string }
  | { type: 'pick'; messageId: string; customId: string; values: string[] }
  | { type: 'submit'; modalId: string; values: Record<string, string> }
  | { type: 'jump'; to: 'minute' | 'hour' | 'day' | 'cycle_end' };

export interface Result {
  readonly modal?: ModalView;
  readonly choices?: readonly Choice[];
  /** Where the bot is about to announce the week's winners. */
  readonly channelId?: string;
}
