import { arg, defineComponent, defineForm, text } from '../../../../platform/index.js';

const own = { access: 'member', args: {} } as const;
const whole = { access: 'administrator', args: {} } as const;

export const tracking = defineComponent({
  name: 'privacy.tracking',
  access: 'member',
  args: { to: arg.oneOf('on', 'off') },
});
export const exportMine = defineComponent({ name: 'privacy.export', ...own });
export const askToEraseMine = defineComponent({ name: 'privacy.ask', ...own });
export const eraseMine = defineComponent({ name: 'privacy.erase', ...own });
export const exportGuild = defineComponent({ name: 'privacy.export_guild', ...whole });
export const askToEraseGuild = defineComponent({ name: 'privacy.ask_guild', ...whole });
export const eraseGuild = defineForm({
  name: 'privacy.erase_guild',
  ...whole,
  title: "Erase all of the server's data",
  fields: {
    name: {
      label: "The server's name",
      description: "Everyone's points and voltage, the settings and the API keys go for good.",
      max: 100,
      schema: text(100),
    },
  },
});
