// BPEL processes of any size, for the benchmark of verdicts.

const times = (count: number, make: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => make(n)).join("\n");

const message = (tag: string, operation: string, inside = "") =>
  `<${tag} partnerLink="p" operation="${operation}">${inside}</${tag}>`;
const invoke = (operation: string, links = "") => message("invoke", operation, links);
const sequence = (...steps: string[]) => `<sequence>${steps.join("")}</sequence>`;
const flow = (...branches: string[]) => `<flow>${branches.join("")}</flow>`;
const unknown = "<condition>t:isSo()</condition>";
const perhaps = (activity: string) => `<if>${unknown}${activity}</if>`;
const failure = '<throw faultName="t:failure"/>';

const undoable = (name: string) =>
  `<scope name="S${name}"><compensationHandler>${invoke(`undo${name}`)}</compensationHandler>${invoke(`do${name}`)}</scope>`;
const scopes = (count: number) => times(count, (n) => undoable(`${n}`));

function process(...steps: string[]): string {
  return `<process name="Bench" targetNamespace="urn:t" xmlns:t="urn:t"
    xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
  <partnerLinks><partnerLink name="p" partnerLinkType="t:P" myRole="us" partnerRole="them"/></partnerLinks>
  ${sequence('<receive partnerLink="p" operation="start" createInstance="yes"/>', ...steps)}
</process>`;
}

/** A flow of compensable scopes, and then a possible throw. */
export const wide = (count: number) => process(flow(scopes(count)), perhaps(failure));

/** The same with the throw inside the flow. */
export const racing = (count: number) => process(flow(scopes(count), perhaps(failure)));

/** Each branch is a sequence that holds a further flow. */
export function nested(count: number): string {
  const branch = (n: number) =>
    sequence(undoable(`a${n}`), flow(undoable(`b${n}`), undoable(`c${n}`)), undoable(`d${n}`));
  return process(flow(times(count, branch)), perhaps(failure));
}

export const invokesInFlow = (count: number) => process(flow(times(count, (n) => invoke(`a${n}`))));
export const invokesInSequence = (count: number) => process(times(count, (n) => invoke(`a${n}`)));
export const scopesInSequence = (count: number) => process(scopes(count), perhaps(failure));

/** A flow whose activities are chained by links. */
export function links(count: number): string {
  const target = (n: number) => (n > 0 ? `<targets><target linkName="l${n - 1}"/></targets>` : "");
  const source = (n: number) => (n < count ? `<sources><source linkName="l${n}"/></sources>` : "");
  const declared = `<links>${times(count, (n) => `<link name="l${n}"/>`)}</links>`;
  return process(
    flow(
      declared,
      times(count + 1, (n) => invoke(`a${n}`, target(n) + source(n))),
    ),
  );
}

export function catches(count: number): string {
  const handlers = times(count, (n) => `<catch faultName="t:f${n}">${invoke(`handle${n}`)}</catch>`);
  return process(`<scope><faultHandlers>${handlers}</faultHandlers>${invoke("call")}</scope>`);
}

export const pick = (count: number) =>
  process(`<pick>${times(count, (n) => message("onMessage", `m${n}`, invoke(`a${n}`)))}</pick>`);

/**
 * An application as Oracle's tools draw one: checks side by side, each in scopes of its own and some in loops, under
 * event handlers that tell its status and cancel it.
 */
export function application(checks: number): string {
  const boxed = (...steps: string[]) => `<scope>${sequence("<empty/>", ...steps, "<empty/>")}</scope>`;
  const task = (name: string) => boxed(invoke(`ask${name}`), message("receive", `answer${name}`));
  const check = (n: number) =>
    [
      perhaps(task(`${n}`)),
      `<while>${unknown}${task(`${n}`)}</while>`,
      boxed(invoke(`rules${n}`), perhaps(task(`${n}`))),
    ][n % 3] ?? "";
  const handler = (operation: string, ...rest: string[]) =>
    message("onEvent", operation, boxed(message("reply", operation), ...rest));
  const working = `<scope>
    <faultHandlers><catchAll>${sequence("<compensate/>", "<exit/>")}</catchAll></faultHandlers>
    <eventHandlers>${handler("status")}${handler("cancel", failure)}</eventHandlers>
    ${sequence(flow(times(checks, check)), flow(undoable("Account"), task("Badge")))}
  </scope>`;
  return process(boxed(invoke("lookUp"), message("reply", "start")), working, invoke("report"));
}
