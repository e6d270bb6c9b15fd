// Records a voice note: one press starts, and the next sends. The bin, Escape or closing the chat throws it away.

import { $ } from "../dom.js";

const LONGEST_MS = 120_000;

export function offerRecording(button, onClip, onRefusal) {
  // Browsers give the microphone only to pages on HTTPS or localhost.
  if (!navigator.mediaDevices || !window.MediaRecorder) return;
  button.hidden = false;
  let stop;

  async function start() {
    const stream = await navigator.mediaDevices.getUserMedia({ audio: true });
    const recorder = new MediaRecorder(stream);
    const timer = setTimeout(() => stop(true), LONGEST_MS);
    stop = isWanted => {
      stop = undefined;
      clearTimeout(timer);
      button.ariaPressed = "false";
      if (isWanted) recorder.ondataavailable = ({ data }) => onClip(new File([data], button.dataset.name, { type: data.type }));
      recorder.stop();
      for (const track of stream.getTracks()) track.stop();
    };
    recorder.start();
    button.ariaPressed = "true";
  }

  button.addEventListener("click", async () => {
    if (stop) return stop(true);
    button.disabled = true;
    await start().catch(onRefusal);
    button.disabled = false;
    button.focus();
  });
  $("#composer .send").addEventListener("click", event => stop && (event.preventDefault(), stop(true)));
  $("#discard-recording").addEventListener("click", () => (stop?.(false), button.focus()));
  $("#chat").addEventListener("close", () => stop?.(false));
  document.addEventListener("keydown", event => event.key === "Escape" && stop?.(false));
}
