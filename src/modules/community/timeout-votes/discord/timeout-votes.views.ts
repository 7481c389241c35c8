import {
  arg,
  button,
  card,
  defineComponent,
  type Message,
  row,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import { ESCAPE_ROLL } from '../timeouts.service.js';
import type { TimeoutVote } from '../timeout-votes.entities.js';

export const castVote = defineComponent({
  name: 'votetimeout.cast',
  access: 'member',
  args: { voteId: arg.id, ballot: arg.oneOf('for', 'against') },
});
export const liftTimeout = defineComponent({
  name: 'votetimeout.lift',
  access: 'moderator',
  args: { voteId: arg.id },
});

export function voteView(vote: TimeoutVote): Message {
  const { id: voteId, status, votesFor, votesAgainst, votesNeeded } = vote;
  const [who, due] = [userMention(vote.userId), timeTag(vote.dueAt)];
  const description = {
    voting: `Should ${who} go to timeout? It takes ${votesNeeded} in favour, and a majority. The vote ends ${due}.`,
    failed: `The vote failed, so ${who} stays.`,
    serving: `${who} is in timeout, which ends ${due}. A \`/votetimeout roll\` of ${ESCAPE_ROLL} or more escapes it.`,
    served: `${who} has served their timeout.`,
    escaped: `${who} rolled their way out of timeout.`,
    lifted: `The staff have let ${who} off.`,
  }[status];
  const ballots = [
    button(castVote.id({ voteId, ballot: 'for' }), 'For', { style: 'danger' }),
    button(castVote.id({ voteId, ballot: 'against' }), 'Against', { style: 'success' }),
  ];
  const lift = button(liftTimeout.id({ voteId }), 'Let off');
  return card(
    {
      title: 'Timeout vote',
      description,
      footer: { text: `${votesFor} for, ${votesAgainst} against` },
    },
    ...(vote.closedAt ? [] : [row(...(status === 'voting' ? ballots : []), lift)]),
  );
}
