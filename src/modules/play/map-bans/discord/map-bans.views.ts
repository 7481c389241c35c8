import {
  arg,
  button,
  type Card,
  card,
  defineComponent,
  escapeText,
  MAX_CHOICES,
  type Message,
  row,
  type Row,
  select,
  userMention,
} from '../../../../platform/index.js';
import { type Action, made, mapsOf, nextStep } from '../order.js';
import { captainOf, type Veto, type VetoKind } from '../map-bans.entities.js';

export const chooseInVeto = defineComponent({
  name: 'veto.choose',
  access: 'member',
  // `menu` only keeps the custom ids of a long pool's menus apart.
  args: { vetoId: arg.id, turn: arg.integer, menu: arg.integer },
});
export const cancelVeto = defineComponent({
  name: 'veto.cancel',
  access: 'member',
  args: { vetoId: arg.id },
});

const TITLES: Record<VetoKind, string> = {
  valorant_maps: 'Valorant map ban',
  valorant_agents: 'Valorant agent draft',
  counterstrike_maps: 'Counter-Strike map ban',
  counterstrike_players: 'Counter-Strike player draft',
};
const ASKS: Record<Action, string> = { ban: 'Ban', pick: 'Pick', side: 'Choose a side' };
const ENDINGS = {
  finished: 'Done. Good luck!',
  cancelled: 'This was called off.',
  expired: 'Nobody chose for 15 minutes, so this is closed.',
};

function names(veto: Veto, action: Action, captain: 0 | 1): string {
  return made(veto)
    .filter((step) => step.action === action && step.captain === captain)
    .map(({ choice }) => escapeText(choice))
    .join(', ');
}

function fieldsOf(veto: Veto): Card['fields'] {
  const captains = ([0, 1] as const).map((captain) => {
    const [picks, bans] = [names(veto, 'pick', captain), names(veto, 'ban', captain)];
    const lines = [
      userMention(captainOf(veto, captain)),
      picks && `Picked: **${picks}**`,
      bans && `Banned: ${bans}`,
    ];
    return {
      name: `Captain ${captain + 1}`,
      value: lines.filter(Boolean).join('\n'),
      inline: true,
    };
  });
  const maps = mapsOf(veto).map(({ map, pickedBy, sideChosenBy, side }, index) => ({
    name: `Map ${index + 1}${pickedBy === null ? ' (decider)' : ''}`,
    value: `**${escapeText(map)}**: ${userMention(captainOf(veto, sideChosenBy))} starts on ${side}`,
  }));
  return [...captains, ...maps];
}

function menus(veto: Veto, placeholder: string, options: readonly string[]): Row[] {
  const count = Math.ceil(options.length / MAX_CHOICES);
  const size = Math.ceil(options.length / count);
  return Array.from({ length: count }, (_, menu) => {
    const part = options.slice(menu * size, (menu + 1) * size);
    return row(
      select(
        chooseInVeto.id({ vetoId: veto.id, turn: veto.choices.length, menu }),
        part.map((value) => ({ value, label: value })),
        { placeholder: count > 1 ? `${placeholder}: ${part[0]} to ${part.at(-1)}` : placeholder },
      ),
    );
  });
}

export function vetoView(veto: Veto): Message {
  const bestOf = veto.steps.filter(({ action }) => action === 'side').length;
  const title = TITLES[veto.kind] + (bestOf > 0 ? `: best of ${bestOf}` : '');
  const fields = fieldsOf(veto);
  if (veto.status !== 'running') {
    const tone = veto.status === 'finished' ? 'success' : 'warning';
    return card({ title, tone, fields, description: ENDINGS[veto.status] });
  }

  const { captain = 0, action = 'pick', options = [] } = nextStep(veto) ?? {};
  // The map at stake is the one that any answer would settle.
  const map = action === 'side' && mapsOf({ ...veto, choices: [...veto.choices, ''] }).at(-1)?.map;
  const ask = map ? `choose a side on **${escapeText(map)}**` : `your ${action}`;
  return card(
    { title, fields, description: `${userMention(captainOf(veto, captain))}, ${ask}.` },
    ...menus(veto, ASKS[action], options),
    row(button(cancelVeto.id({ vetoId: veto.id }), 'Call off')),
  );
}
