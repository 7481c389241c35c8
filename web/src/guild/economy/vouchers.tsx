import {
  api,
  Dim,
  DownloadButton,
  formatCount,
  formatPoints,
  MemberLabel,
  NameLink,
  PagedTable,
  PageHeader,
  PageTabs,
  PanelButton,
  Points,
  Status,
  Time,
  useGuildId,
} from '../../kit';
import { VoucherForm } from './voucher-forms';

export default function Vouchers() {
  const guildId = useGuildId();
  const kinds = (
    <PagedTable
      label="Vouchers"
      queryKey={[guildId]}
      fetch={(page) => api.listVouchers(guildId, page)}
      empty="No vouchers yet"
      columns={[
        {
          header: 'Voucher',
          cell: ({ id, name, enabled }) => (
            <>
              <NameLink to={id}>{name}</NameLink> {!enabled && <Status>Hidden</Status>}
            </>
          ),
        },
        {
          header: 'Face value',
          numeric: true,
          wideOnly: true,
          cell: ({ denomination }) => formatPoints(denomination),
        },
        {
          header: 'Price',
          numeric: true,
          cell: ({ price }) => (price ? <Points amount={price} /> : <Dim>None</Dim>),
        },
        {
          header: 'Left',
          numeric: true,
          cell: ({ stock }) =>
            stock === 0 ? <Status tone="warn">None</Status> : formatCount(stock),
        },
        {
          header: 'Sold',
          numeric: true,
          wideOnly: true,
          cell: ({ sold_count }) => formatCount(sold_count),
        },
      ]}
    />
  );
  const purchases = (
    <PagedTable
      label="Voucher purchases"
      queryKey={[guildId]}
      fetch={(page) => api.listVoucherPurchases(guildId, page)}
      empty="None has been bought"
      columns={[
        { header: 'Buyer', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
        { header: 'Voucher', cell: ({ name }) => name },
        { header: 'When', wideOnly: true, cell: ({ created_at }) => <Time at={created_at} /> },
        {
          header: 'Paid',
          numeric: true,
          wideOnly: true,
          cell: ({ price }) => <Points amount={price} />,
        },
      ]}
    />
  );
  return (
    <>
      <PageHeader
        title="Vouchers"
        description="Gift codes that members buy with points. Open one to add its codes."
        actions={
          <>
            <DownloadButton
              file="voucher-history.csv"
              fetch={() => api.exportVoucherPurchases(guildId)}
            />
            <PanelButton place={(...args) => api.placeVoucherPanel(...args)} />
            <VoucherForm />
          </>
        }
      />
      <PageTabs tabs={{ Vouchers: kinds, Purchases: purchases }} />
    </>
  );
}
