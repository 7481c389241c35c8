import {
  arg,
  button,
  card,
  defineComponent,
  memberName,
  type Message,
  placeMark,
  plural,
  row,
  timeTag,
  userMention,
  warning,
} from '../../../../platform/index.js';
import type { Duel } from '../duels.entities.js';
import type { StreakPlace } from '../streaks.service.js';
import { pointsLabel } from '../../purchases/index.js';

export const acceptDuel = defineComponent({
  name: 'duel.accept',
  access: 'member',
  args: { duelId: arg.id },
});
export const cancelDuel = defineComponent({
  name: 'duel.cancel',
  access: 'member',
  args: { duelId: arg.id },
});

function challengeView({
  id: duelId,
  challengerId,
  opponentId,
  stake,
  fee,
  expiresAt,
}: Duel): Message {
  const whom = opponentId ? userMention(opponentId) : 'anyone';
  const challenge = card(
    {
      title: 'Duel',
      description: `${userMention(challengerId)} challenges ${whom} for **${pointsLabel(stake)}** each.`,
      fields: [
        { name: 'The winner gets', value: pointsLabel(2n * stake - fee), inline: true },
        { name: 'Expires', value: timeTag(expiresAt), inline: true },
      ],
    },
    row(
      button(acceptDuel.id({ duelId }), 'Accept', { style: 'success' }),
      button(cancelDuel.id({ duelId }), 'Call off'),
    ),
  );
  return opponentId
    ? { ...challenge, content: whom, mentions: { users: [opponentId] } }
    : challenge;
}

export function duelView(duel: Duel): Message {
  const { status, challengerId, opponentId, winnerId, stake, fee, payout, bonus, winnerStreak } =
    duel;
  if (status === 'open') return challengeView(duel);
  if (!winnerId || !opponentId || !payout) {
    return warning(
      status === 'expired' ? 'Duel expired' : 'Duel called off',
      `${userMention(challengerId)} has their ${pointsLabel(stake)} back.`,
    );
  }
  const loserId = winnerId === challengerId ? opponentId : challengerId;
  return card({
    tone: 'success',
    title: 'Duel won',
    description: `${userMention(winnerId)} beats ${userMention(loserId)} and takes **${pointsLabel(payout)}**.`,
    fields: [
      { name: 'Stake', value: pointsLabel(stake), inline: true },
      { name: 'Fee', value: pointsLabel(fee), inline: true },
      { name: 'Streak', value: plural(winnerStreak ?? 1, 'win'), inline: true },
      ...(bonus ? [{ name: 'Streak bonus', value: pointsLabel(bonus), inline: true }] : []),
    ],
  });
}

export function streakBoard(places: readonly StreakPlace[]): Message {
  const lines = places.map(
    (place) =>
      `${placeMark(place.rank)} **${memberName(place)}** · ${plural(place.streak, 'win')} in a row · best ${place.bestStreak}`,
  );
  return card({ title: 'Duel streaks', description: lines.join('\n') || 'Nobody is on a streak.' });
}
