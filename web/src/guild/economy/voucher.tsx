import { Code, Switch } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { useNavigate } from 'react-router';
import {
  api,
  ConfirmButton,
  Dim,
  formatCount,
  formatPoints,
  Loaded,
  MemberLabel,
  PagedTable,
  PageHeader,
  plural,
  Section,
  SMALL,
  Stat,
  Stats,
  Time,
  useApi,
  useGuildId,
  useParam,
} from '../../kit';
import { CodeForms, VoucherForm } from './voucher-forms';

function Codes({ voucherId }: { voucherId: string }) {
  const guildId = useGuildId();
  const [isShown, { toggle }] = useDisclosure();
  return (
    <Section
      title="Codes"
      description="They are sold in this order."
      actions={
        <>
          <Switch label="Show codes" checked={isShown} onChange={toggle} />
          <CodeForms voucherId={voucherId} />
        </>
      }
    >
      <PagedTable
        label="Codes"
        queryKey={[guildId, voucherId]}
        fetch={(page) => api.listVoucherCodes(guildId, voucherId, page)}
        empty="No codes yet"
        columns={[
          { header: 'Code', cell: ({ code }) => <Code>{isShown ? code : '••••••••'}</Code> },
          {
            header: 'Buyer',
            cell: ({ user_id, sold_at }) =>
              sold_at ? <MemberLabel id={user_id} /> : <Dim>Unsold</Dim>,
          },
          {
            header: 'Sold',
            wideOnly: true,
            cell: ({ sold_at }) => sold_at && <Time at={sold_at} />,
          },
          {
            cell: ({ id, sold_at }) =>
              !sold_at && (
                <ConfirmButton
                  label="Withdraw"
                  title="Withdraw this code?"
                  danger
                  button={SMALL}
                  run={() => api.deleteVoucherCode(guildId, voucherId, id)}
                  done="Withdrawn"
                >
                  It is deleted, and will not be sold.
                </ConfirmButton>
              ),
          },
        ]}
      />
    </Section>
  );
}

export default function VoucherPage() {
  const [guildId, voucherId] = [useGuildId(), useParam('voucherId')];
  const navigate = useNavigate();
  return (
    <Loaded query={useApi('getVoucher', guildId, voucherId)}>
      {(voucher) => (
        <>
          <PageHeader
            back="Vouchers"
            title={voucher.name}
            description={voucher.description}
            actions={
              <>
                <VoucherForm voucher={voucher} />
                <ConfirmButton
                  label="Delete"
                  title="Delete this voucher?"
                  danger
                  run={() => api.deleteVoucher(guildId, voucherId)}
                  done="Deleted"
                  onDone={() => void navigate('..', { relative: 'path' })}
                >
                  This deletes {plural(voucher.stock, 'unsold code')} too. Buyers keep theirs.
                </ConfirmButton>
              </>
            }
          />
          <Stats>
            <Stat label="Face value" value={formatPoints(voucher.denomination)} />
            <Stat
              label="Price"
              value={voucher.price ? formatPoints(voucher.price) : 'None'}
              hint={voucher.price && voucher.enabled ? 'For sale' : 'Not for sale'}
            />
            <Stat label="Left" value={formatCount(voucher.stock)} />
            <Stat label="Sold" value={formatCount(voucher.sold_count)} />
          </Stats>
          <Codes voucherId={voucherId} />
        </>
      )}
    </Loaded>
  );
}
