import { Group, Text } from '@mantine/core';
import {
  ActionButton,
  api,
  ConfirmButton,
  Loaded,
  plural,
  RoleLabel,
  Section,
  useApi,
  useGuildId,
} from '../../../kit';

export function LevelRoles() {
  const guildId = useGuildId();
  return (
    <Section title="Level roles">
      <Text size="sm" c="dimmed" mb="sm">
        A sync gives members the roles of their level. It takes back only roles that the bot gave.
      </Text>
      <Loaded query={useApi('previewUnearnedLevelRoles', guildId)}>
        {({ members, roles, confirmation }) => (
          <Group gap="xs">
            <ActionButton run={() => api.startLevelSync(guildId)} done="The sync has started.">
              Sync roles
            </ActionButton>
            {members > 0 && (
              <ConfirmButton
                danger
                label="Take unearned roles"
                title={`Take level roles from ${plural(members, 'member')}?`}
                run={() => api.takeUnearnedLevelRoles(guildId, { confirmation })}
                done="The roles are being taken."
              >
                The bot did not give these roles, and the members' levels do not call for them.
                <ul>
                  {roles.map((role) => (
                    <li key={role.role_id}>
                      <RoleLabel id={role.role_id} />: {plural(role.members, 'member')}
                    </li>
                  ))}
                </ul>
              </ConfirmButton>
            )}
          </Group>
        )}
      </Loaded>
    </Section>
  );
}
