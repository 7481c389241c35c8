import { Container } from '@mantine/core';
import { useState } from 'react';
import { useSearchParams } from 'react-router';
import { MentionNames, type MentionProps } from '../discord';
import { Loaded, queryClient } from '../kit';
import { ChatBar } from './chat-bar';
import {
  type Action,
  isInInbox,
  type ModalView,
  type Seat,
  seatOf,
  send,
  showError,
  TableContext,
  useTable,
  useView,
  type View,
} from './client';
import { Composer } from './composer';
import { Messages } from './messages';
import { ModalForm } from './modal-form';
import './playground.css';
import { Sidebar } from './sidebar';

function Name({ kind, id }: MentionProps) {
  const { members, roles, channels } = useTable().view;
  const named = { user: members, role: roles, channel: channels }[kind];
  return named.find((known) => known.id === id)?.name.replace(/^@/, '') ?? 'unknown';
}

function Room({ view, move }: { view: View; move: (seat: Seat) => void }) {
  const [modal, setModal] = useState<ModalView>();

  async function act(action: Action): Promise<boolean> {
    try {
      const result = await send(seatOf(view), action);
      setModal(result.modal);
      if (result.channelId) move({ channelId: result.channelId });
      // The session tells the time, which a jump has moved.
      await queryClient.invalidateQueries(
        action.type === 'jump' ? {} : { queryKey: ['playground'] },
      );
      return true;
    } catch (error) {
      showError(error);
      return false;
    }
  }

  return (
    <TableContext value={{ view, act, move }}>
      <MentionNames value={Name}>
        <div className="panel pg-room">
          <Sidebar />
          <section className="pg-chat" aria-label="Chat">
            <ChatBar />
            <Messages />
            {!isInInbox(view) && <Composer />}
          </section>
        </div>
        {modal && <ModalForm key={modal.id} modal={modal} onClose={() => setModal(undefined)} />}
      </MentionNames>
    </TableContext>
  );
}

export default function Playground() {
  const [params, setParams] = useSearchParams();
  const query = useView(Object.fromEntries(params));

  function move(to: Seat) {
    // Another server has other members and channels.
    const next = new URLSearchParams(to.guildId ? '' : location.search);
    for (const [name, value] of Object.entries(to)) next.set(name, String(value));
    setParams(next, { replace: true });
  }

  return (
    <Container size="xl" py={{ base: 'xs', sm: 'md' }} px={{ base: 'xs', sm: 'md' }}>
      <Loaded query={query}>{(view) => <Room view={view} move={move} />}</Loaded>
    </Container>
  );
}
