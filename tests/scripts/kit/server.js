// A model of the routes that the outbox uses, for one incident. It follows dashboard/api.py and
// `Post._write` in state/post.py.
import { isDeepStrictEqual } from "node:util";

export const INCIDENT = "quake";

export const refusal = (status, message) => ({ status, body: { error: { message } } });
const ok = (body) => ({ status: 200, body });

export class Server {
  // The commands that have been stored. A command's sequence number is its place here, from 1.
  log = [];
  pictures = [];
  // A test replaces this to return the refusal of a command that breaks a rule.
  judge = () => null;

  get texts() {
    return this.log.map(({ data }) => data.text);
  }

  backUp() {
    return [...this.log];
  }

  answer({ url, body }) {
    const [path] = url.split("?");
    if (path === "/api/v1/incidents") return ok({ id: `opened-by-${body.command_id}` });
    const route = path.replace(`/api/v1/incidents/${INCIDENT}/`, "");
    if (route === "commands") return this.#submit(body);
    if (route === "missing") return this.#missing(body.ids);
    if (route === "pictures") return this.#keepPicture(body);
    return refusal(404, "there is nothing at this address");
  }

  #seqOf(id) {
    return this.log.findIndex((command) => command.id === id) + 1;
  }

  // A picture's id depends only on its bytes, so uploading it twice gives the same id.
  #keepPicture(bytes) {
    this.pictures.push(bytes);
    return ok({ picture_id: `id of ${new TextDecoder().decode(bytes)}` });
  }

  #missing(ids) {
    if (ids.length > 1000) return refusal(400, "ids: must be a list of at most 1000");
    return ok({ ids: ids.filter((id) => !this.#seqOf(id)) });
  }

  #submit(command) {
    const seq = this.#seqOf(command.id);
    if (seq) {
      const { type, data } = this.log[seq - 1];
      const same = type === command.type && isDeepStrictEqual(data, command.data);
      return same ? ok({ seq }) : refusal(409, "this id was used for another command");
    }
    if (command.after && !this.#seqOf(command.after)) return refusal(412, "restored");
    return this.judge(command) ?? ok({ seq: this.log.push(command) });
  }
}
