// What is drawn of Discord's message format. Its own types fit these.

export interface Embed {
  title?: string;
  url?: string;
  description?: string;
  color?: number;
  timestamp?: string;
  author?: { name: string };
  footer?: { text: string };
  thumbnail?: { url: string };
  image?: { url: string };
  fields?: { name: string; value: string; inline?: boolean }[];
}

export interface Control {
  type: number;
  custom_id?: string;
  style?: number;
  label?: string;
  url?: string;
  emoji?: { name?: string };
  placeholder?: string;
  disabled?: boolean;
}

export interface Message<C extends Control = Control> {
  content?: string;
  embeds?: readonly Embed[];
  components?: readonly { components?: readonly C[] }[];
  attachments?: readonly { filename: string; url: string }[];
}
