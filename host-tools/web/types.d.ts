// The JSON of the API, as far as the page reads it. docs/web-api.md describes all of it.

interface Panel {
  face: string;
  rotation: number;
}

interface Display {
  width: number;
  height: number;
  is_cube: boolean;
  cube: { side_px: number; panels: Panel[] } | null;
  layout_file: string | null;
  layout_is_saved: boolean;
  has_simulated_light: boolean;
}

interface Showing {
  kind: "nothing" | "pattern" | "text" | "file" | "pixelpulse";
  name: string;
}

interface Universes {
  enabled: boolean;
  first: number;
  last: number;
  channels: number;
}

interface CardStatus {
  name: string;
  mac: string;
  board: string;
  profile: string;
  version: string;
  build: string | null;
  golden: string | null;
  link_mbit: number;
  jacks: { link_mbit: number; to_host: boolean }[] | null;
  jack_advice: string[];
  uptime_ms: number;
  screen: string;
  flash: string;
  failing_sdram_lines: number[];
  capped: boolean;
  load_percent: number | null;
  limit_percent: number | null;
  limiting: boolean;
  universes: { sacn: Universes | null; artnet: Universes | null };
  pictures_per_second: number;
  refresh_hz: number;
  received: number;
  used: Record<string, number>;
  dropped: Record<string, number>;
  missing_counters: string[];
  missing_settings: string[];
}

type Update =
  | { state: "running"; step: string; percent: number }
  | { state: "done"; message: string; needs_power_cycle: boolean }
  | { state: "failed"; message: string };

interface Card {
  address: string;
  error: string | null;
  status: CardStatus | null;
  update: Update | null;
}

interface PixelPulse {
  tcp_port: number;
  udp_port: number;
  sender: { name: string; address: string } | null;
  fps: { target: number; actual: number };
  network: { received_frames: number; dropped_frames: number; latency_ms: number | null };
}

interface GuidePlace {
  card: number;
  turn: number;
  number: number;
}

interface Question extends GuidePlace {
  topic: string;
  text: string;
  hint: string;
  form: "choice" | "tries" | "count";
  answers: { label: string; drawing: string[] }[];
  try_ms?: number;
  min?: number;
  max?: number;
}

interface State {
  display: Display;
  showing: Showing;
  error: string | null;
  warnings: string[];
  advice: string | null;
  light: { brightness: number | null; gamma: number | null; curve: string | null };
  cards: Card[];
  guide: GuidePlace | null;
  pixelpulse: PixelPulse;
}

interface Setting {
  name: string;
  help: string;
  accepts: string;
  secret: boolean;
  choices?: string[];
  min?: number;
  max?: number;
  long?: boolean;
}

interface Catalog {
  patterns: { name: string; help: string; is_animation: boolean }[];
  fonts: string[];
  settings: Setting[];
  counters: { name: string; help: string }[];
  max_upload_bytes: number;
}

/** A part of the page, which is told each state that the server reports. */
type Part = (state: State) => void;
