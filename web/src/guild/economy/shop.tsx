import { Group } from '@mantine/core';
import {
  api,
  ConfirmButton,
  Dim,
  formatCount,
  MemberLabel,
  MemberPicker,
  PagedTable,
  PageHeader,
  PageTabs,
  PanelButton,
  Points,
  RoleLabel,
  RowActions,
  SMALL,
  State,
  Status,
  Time,
  useGuildId,
  useSearchParam,
} from '../../kit';
import { ItemForm } from './item-form';

function Items() {
  const guildId = useGuildId();
  return (
    <PagedTable
      label="Items"
      queryKey={[guildId]}
      fetch={(page) => api.listShopItems(guildId, page)}
      empty="Nothing is for sale yet"
      columns={[
        {
          header: 'Item',
          cell: ({ name, enabled }) => (
            <>
              {name} {!enabled && <Status>Hidden</Status>}
            </>
          ),
        },
        {
          header: 'Gives',
          wideOnly: true,
          cell: ({ granted_role_id }) => <RoleLabel id={granted_role_id} />,
        },
        {
          header: 'Needs',
          wideOnly: true,
          cell: ({ required_role_id }) => <RoleLabel id={required_role_id} />,
        },
        {
          header: 'Stock',
          numeric: true,
          wideOnly: true,
          cell: ({ stock }) => (stock === null ? <Dim>No limit</Dim> : formatCount(stock)),
        },
        { header: 'Price', numeric: true, cell: ({ price }) => <Points amount={price} /> },
        {
          cell: (item) => (
            <RowActions>
              <ItemForm item={item} />
              <ConfirmButton
                label="Delete"
                title="Delete this item?"
                danger
                button={SMALL}
                run={() => api.deleteShopItem(guildId, item.id)}
                done="Deleted"
              >
                Members keep any {item.name} that they have bought.
              </ConfirmButton>
            </RowActions>
          ),
        },
      ]}
    />
  );
}

function Purchases({ status }: { status?: 'redeemed' }) {
  const guildId = useGuildId();
  const [userId, setUserId] = useSearchParam('member');
  return (
    <>
      <Group>
        <MemberPicker
          aria-label="Member"
          placeholder="Every member"
          value={userId}
          onChange={setUserId}
        />
      </Group>
      <PagedTable
        label="Purchases"
        queryKey={[guildId, status, userId]}
        fetch={(page) =>
          api.listShopPurchases(guildId, { ...page, status, user_id: userId ?? undefined })
        }
        empty={status ? 'Nothing has been redeemed' : 'Nothing has been bought'}
        columns={[
          { header: 'Member', cell: ({ user_id }) => <MemberLabel id={user_id} /> },
          { header: 'Item', cell: ({ item_name }) => item_name },
          {
            header: status ? 'Redeemed' : 'Bought',
            wideOnly: true,
            cell: (row) => <Time at={status ? row.closed_at : row.created_at} />,
          },
          { header: 'Status', wideOnly: true, cell: (row) => <State status={row.status} /> },
          {
            header: 'Price',
            numeric: true,
            wideOnly: true,
            cell: ({ price }) => <Points amount={price} />,
          },
        ]}
      />
    </>
  );
}

export default function Shop() {
  return (
    <>
      <PageHeader
        title="Shop"
        description="Items and roles that members buy with points, keep and redeem."
        actions={
          <>
            <PanelButton label="Post shop panel" place={(...args) => api.placeShopPanel(...args)} />
            <PanelButton
              label="Post redeem panel"
              place={(...args) => api.placeRedeemPanel(...args)}
            />
            <ItemForm />
          </>
        }
      />
      <PageTabs
        tabs={{
          Items: <Items />,
          Purchases: <Purchases />,
          Redeemed: <Purchases status="redeemed" />,
        }}
      />
    </>
  );
}
