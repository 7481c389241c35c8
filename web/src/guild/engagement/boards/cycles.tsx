import type { ClosedCycle, VoltagePlace } from '@galvan/sdk';
import { Button, Modal, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import {
  api,
  DataTable,
  Empty,
  formatCount,
  formatDate,
  MemberLabel,
  PagedTable,
  Points,
  SMALL,
  Status,
  useGuildId,
} from '../../../kit';
import { PLACE, VOLTAGE } from './columns';

export function VoltageBoard({ cycle }: { cycle?: number }) {
  const guildId = useGuildId();
  return (
    <PagedTable<VoltagePlace>
      label="Voltage"
      queryKey={[guildId, cycle]}
      fetch={(page) => api.listVoltageLeaderboard(guildId, { ...page, cycle })}
      refreshMs={cycle ? undefined : 5000}
      empty={
        <Empty title="Nobody has earned voltage">
          Messages, reactions and time in voice earn it.
        </Empty>
      }
      columns={[...PLACE, VOLTAGE]}
    />
  );
}

function Result({ cycle }: { cycle: ClosedCycle }) {
  return (
    <Stack gap="sm">
      <DataTable
        label="Winners"
        rows={cycle.winners}
        empty="Nobody was paid"
        columns={[
          ...PLACE,
          { ...VOLTAGE, wideOnly: true },
          { header: 'Prize', numeric: true, cell: ({ amount }) => <Points amount={amount} /> },
        ]}
      />
      <Text fw={600} mt="sm">
        Everyone
      </Text>
      <VoltageBoard cycle={cycle.cycle} />
    </Stack>
  );
}

export function PastCycles() {
  const guildId = useGuildId();
  const [shown, show] = useState<ClosedCycle>();
  return (
    <>
      <PagedTable
        label="Past cycles"
        queryKey={[guildId]}
        fetch={(page) => api.listVoltageWinners(guildId, page)}
        empty={
          <Empty title="No cycle has ended yet">Each week&apos;s winners will be kept here.</Empty>
        }
        columns={[
          { header: 'Cycle', wideOnly: true, cell: ({ cycle }) => cycle },
          { header: 'Ended', cell: ({ ends_at }) => formatDate(ends_at) },
          { header: 'Winner', cell: ({ winners }) => <MemberLabel id={winners[0]?.user_id} /> },
          {
            header: 'Voltage',
            numeric: true,
            wideOnly: true,
            cell: ({ total_voltage }) => formatCount(total_voltage),
          },
          {
            header: 'Pool',
            numeric: true,
            wideOnly: true,
            cell: ({ paid, pool }) => (paid ? <Points amount={pool} /> : <Status>Unpaid</Status>),
          },
          {
            cell: (cycle) => (
              <Button {...SMALL} onClick={() => show(cycle)}>
                Result
              </Button>
            ),
          },
        ]}
      />
      {shown && (
        <Modal opened size="lg" title={`Cycle ${shown.cycle}`} onClose={() => show(undefined)}>
          <Result cycle={shown} />
        </Modal>
      )}
    </>
  );
}
