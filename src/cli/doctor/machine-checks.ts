import { drawPng } from '../../platform/images/canvas.js';
import { findInstalled, INSTALL_FFMPEG } from '../../platform/programs.js';
import { type Check, fault, fine, warning } from './check.js';

/** Only the audio tools need it, so Galvan can be well without. */
export function checkFfmpeg(): Check {
  const [path] = findInstalled('ffmpeg');
  return path
    ? fine(`FFmpeg is at ${path}.`)
    : warning(`The audio tools are off. To use them, ${INSTALL_FFMPEG}`);
}

export function checkPictures(): Promise<Check> {
  return drawPng(1, 1, () => undefined).then(
    () => fine('Pictures can be drawn.'),
    () =>
      fault(
        "No picture can be drawn. Install this machine's binary of @napi-rs/canvas, which --omit=optional leaves out: see docs/deploying.md.",
      ),
  );
}
