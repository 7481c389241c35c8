import { Box, Button, Group, Table, Text, VisuallyHidden } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Empty, Failure, isBlocked, Loading } from './states';

export interface Column<Row> {
  /** Leave it out for the column of a row's buttons. */
  header?: string;
  cell: (row: Row) => ReactNode;
  /** A figure, aligned to the right. */
  numeric?: boolean;
  /** Left out on a phone. */
  wideOnly?: boolean;
  width?: number;
}

interface TableProps<Row> {
  /** Names the table to a screen reader. */
  label: string;
  columns: readonly Column<Row>[];
  /** What to say when there are no rows: a title, or an `Empty`. */
  empty: ReactNode;
}

function cellProps<Row>({ header, numeric, wideOnly, width }: Column<Row>) {
  return {
    ta: numeric || !header ? 'right' : undefined,
    className: numeric || !header ? 'figure' : undefined,
    visibleFrom: wideOnly ? 'sm' : undefined,
    w: width,
  } as const;
}

function keyOf(row: unknown, index: number): string {
  const fields: Record<string, unknown> = typeof row === 'object' ? { ...row } : {};
  return typeof fields.id === 'string' ? fields.id : `${String(fields.user_id)}:${index}`;
}

/** Rows that are all at hand. */
export function DataTable<Row>({
  label,
  columns,
  empty,
  rows,
  footer,
}: TableProps<Row> & { rows: readonly Row[]; footer?: ReactNode }) {
  if (rows.length === 0 && !footer)
    return typeof empty === 'string' ? <Empty title={empty} /> : empty;
  return (
    <div className="panel">
      <Box
        role="group"
        aria-label={label}
        tabIndex={0}
        bdrs={12}
        pos="relative"
        style={{ overflowX: 'auto' }}
      >
        <Table
          className="data-table"
          aria-label={label}
          horizontalSpacing="md"
          verticalSpacing={10}
          highlightOnHover
        >
          <Table.Thead>
            <Table.Tr>
              {columns.map((column, index) => (
                <Table.Th key={index} {...cellProps(column)}>
                  {column.header ?? <VisuallyHidden>Actions</VisuallyHidden>}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {rows.map((row, position) => (
              <Table.Tr key={keyOf(row, position)}>
                {columns.map((column, index) => (
                  <Table.Td key={index} {...cellProps(column)}>
                    {column.cell(row)}
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </Box>
      {footer}
    </div>
  );
}

interface PagedTableProps<Row> extends TableProps<Row> {
  /** Whatever `fetch` depends on. When it changes, the table starts at its first page. */
  queryKey: readonly unknown[];
  fetch: (page: { limit: number; cursor?: string }) => Promise<{
    data: Row[];
    next_cursor: string | null;
  }>;
  pageSize?: number;
  refreshMs?: number;
}

function Paged<Row>({ queryKey, fetch, pageSize = 20, refreshMs, ...table }: PagedTableProps<Row>) {
  const [cursors, setCursors] = useState<string[]>([]);
  const page = { limit: pageSize, cursor: cursors.at(-1) };
  const query = useQuery({
    queryKey: ['table', table.label, ...queryKey, page],
    queryFn: () => fetch(page),
    placeholderData: keepPreviousData,
    refetchInterval: refreshMs,
  });
  if (isBlocked(query)) return <Failure query={query} />;
  if (!query.data) return <Loading />;

  const next = query.data.next_cursor;
  const turn = (label: string, to: string[] | undefined) => (
    <Button
      variant="default"
      size="xs"
      disabled={!to}
      onClick={() => to && !query.isPlaceholderData && setCursors(to)}
    >
      {label}
    </Button>
  );
  const footer = (next ?? cursors.length > 0) && (
    <Group px="md" py="xs" gap="xs" style={{ borderTop: '1px solid var(--line)' }}>
      <Text size="xs" c="dimmed" mr="auto">
        Page {cursors.length + 1}
      </Text>
      {turn('Previous', cursors.length > 0 ? cursors.slice(0, -1) : undefined)}
      {turn('Next', next ? [...cursors, next] : undefined)}
    </Group>
  );
  return <DataTable {...table} rows={query.data.data} footer={footer} />;
}

/** One of the API's lists, a page at a time, with its loading, empty and error states. */
export function PagedTable<Row>(props: PagedTableProps<Row>) {
  return <Paged key={JSON.stringify([props.label, props.queryKey])} {...props} />;
}

/** For the column of a row's buttons. Give each `size="compact-sm"`. */
export function RowActions({ children }: { children: ReactNode }) {
  return (
    <Group gap={6} justify="flex-end" wrap="nowrap">
      {children}
    </Group>
  );
}
