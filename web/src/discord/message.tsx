import { ChevronDown, ExternalLink, Paperclip } from 'lucide-react';
import { Fragment, type ReactNode, useState } from 'react';
import { formatTime } from '../kit';
import { Markdown } from './markdown';
import type { Control, Embed, Message } from './shapes';

const BUTTON = 2;
const IMAGE_FILE = /\.(png|jpe?g|gif|webp)$/i;

type Files = NonNullable<Message['attachments']>;

function webUrl(url: string | undefined): string | undefined {
  return url && /^https?:\/\//.test(url) ? url : undefined;
}

/** A picture that cannot be loaded leaves its place marked. */
function Picture({ url, files, className }: { url?: string; files: Files; className: string }) {
  const [broken, setBroken] = useState<string>();
  const src = files.find(({ filename }) => url === `attachment://${filename}`)?.url ?? webUrl(url);
  if (url === undefined) return null;
  if (!src || broken === src) return <div className={`${className} dc-missing`}>No picture</div>;
  return <img className={className} src={src} alt="" onError={() => setBroken(src)} />;
}

export function DiscordEmbed({ embed, files = [] }: { embed: Embed; files?: Files }) {
  const colour = embed.color?.toString(16).padStart(6, '0');
  const footer = [embed.footer?.text, embed.timestamp && formatTime(embed.timestamp)];
  const link = webUrl(embed.url);
  return (
    <div className="dc-embed" style={{ borderLeftColor: colour && `#${colour}` }}>
      <div className="dc-embed-body">
        {embed.author && <div className="dc-name">{embed.author.name}</div>}
        {embed.title && (
          <div className="dc-title">
            {link ? (
              <a href={link} target="_blank" rel="noreferrer">
                {embed.title}
              </a>
            ) : (
              <Markdown>{embed.title}</Markdown>
            )}
          </div>
        )}
        {embed.description && <Markdown>{embed.description}</Markdown>}
        {embed.fields && embed.fields.length > 0 && (
          <div className="dc-fields">
            {embed.fields.map(({ name, value, inline }, index) => (
              <div key={index} className={inline ? 'dc-inline' : 'dc-wide'}>
                <div className="dc-name">
                  <Markdown>{name}</Markdown>
                </div>
                <Markdown>{value}</Markdown>
              </div>
            ))}
          </div>
        )}
        <Picture url={embed.image?.url} files={files} className="dc-image" />
        {footer.some(Boolean) && (
          <div className="dc-small">{footer.filter(Boolean).join(' • ')}</div>
        )}
      </div>
      <Picture url={embed.thumbnail?.url} files={files} className="dc-thumbnail" />
    </div>
  );
}

/** A button or a closed menu. Without `onPress` it is only a picture of one. */
export function DiscordControl({ control, onPress }: { control: Control; onPress?: () => void }) {
  const isButton = control.type === BUTTON;
  const className = isButton ? `dc-button dc-style-${control.style ?? 2}` : 'dc-menu';
  const link = webUrl(control.url);
  const content = isButton ? (
    <>
      {[control.emoji?.name, control.label].filter(Boolean).join(' ')}
      {control.url !== undefined && <ExternalLink size={14} />}
    </>
  ) : (
    <>
      {control.placeholder ?? 'Make a selection'}
      <ChevronDown size={16} />
    </>
  );

  if (!onPress) return <span className={className}>{content}</span>;
  return link ? (
    <a className={className} href={link} target="_blank" rel="noreferrer">
      {content}
    </a>
  ) : (
    <button type="button" className={className} disabled={control.disabled} onClick={onPress}>
      {content}
    </button>
  );
}

interface MessageProps<C extends Control> {
  message: Message<C>;
  /** Draws a control that works. By default each is a `DiscordControl` that does nothing. */
  renderControl?: (control: C) => ReactNode;
}

/** A message's content, embeds, files and controls. Its author and time are the caller's. */
export function DiscordMessage<C extends Control>({ message, renderControl }: MessageProps<C>) {
  const { content, embeds = [], components = [], attachments: files = [] } = message;
  const embedded = embeds.flatMap(({ image, thumbnail }) => [image?.url, thumbnail?.url]);
  const loose = files.filter(({ filename }) => !embedded.includes(`attachment://${filename}`));
  return (
    <div className="dc-message">
      {content && <Markdown>{content}</Markdown>}
      {embeds.map((embed, index) => (
        <DiscordEmbed key={index} embed={embed} files={files} />
      ))}
      {loose.map(({ filename, url }) =>
        IMAGE_FILE.test(filename) ? (
          <img key={filename} className="dc-image" src={url} alt={filename} />
        ) : (
          <a key={filename} className="dc-menu" href={url} download={filename}>
            {filename}
            <Paperclip size={15} />
          </a>
        ),
      )}
      {components.map((row, rowIndex) => (
        <div key={rowIndex} className="dc-row">
          {row.components?.map((control, index) => (
            <Fragment key={index}>
              {renderControl ? renderControl(control) : <DiscordControl control={control} />}
            </Fragment>
          ))}
        </div>
      ))}
    </div>
  );
}

/** A message on a patch of Discord's background. */
export function DiscordPreview({ message }: { message: Message }) {
  return (
    <div className="dc-preview" role="group" aria-label="Preview">
      <DiscordMessage message={message} />
    </div>
  );
}
