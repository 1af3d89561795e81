// Inputs of any size.

const invoke = (operation: string) => `<invoke partnerLink="p" operation="${operation}"/>`;

/** A process of scopes that are each undone after a fault. Each scope is three activities. */
export function saga(scopes: number, container: "sequence" | "flow" = "sequence"): string {
  const scope = (_: unknown, n: number) => `
      <scope name="S${n}">
        <compensationHandler>${invoke(`undo${n}`)}</compensationHandler>
        ${invoke(`do${n}`)}
      </scope>`;
  return `<process name="Saga" targetNamespace="urn:saga" xmlns:t="urn:saga"
    xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
  <partnerLinks><partnerLink name="p" partnerLinkType="t:P" myRole="us" partnerRole="them"/></partnerLinks>
  <sequence>
    <receive partnerLink="p" operation="start" createInstance="yes"/>
    <${container}>${Array.from({ length: scopes }, scope).join("")}
    </${container}>
    <throw faultName="t:failure"/>
  </sequence>
</process>
`;
}

/** A webπ∞ term of independent events, with 2 to that power states. */
export function independent(events: number): string {
  const names = Array.from({ length: events }, (_, n) => `a${n}`);
  return `event ${names.join(", ")}\n${names.map((name) => `${name}<> | ${name}().0`).join(" | ")}`;
}

/** A webπ∞ term of independent chains of messages. A chain of length n has n + 1 states. */
export function chains(lengths: number[]): string {
  const chain = (length: number, at: number) => {
    const name = (link: number) => `${"abcdefgh"[link]}${at}`;
    const relay = (_: unknown, link: number) =>
      `${name(link)}().${link + 1 < length ? `${name(link + 1)}<>` : "0"}`;
    return [`${name(0)}<>`, ...Array.from({ length }, relay)].join(" | ");
  };
  return lengths.map(chain).join(" |\n");
}

/** An event handler whose instances interleave. One round of it is checked at once, and many rounds never. */
export function crowdedHandler(): string {
  const branch = (n: number) => `<sequence>${invoke(`ask${n}`)}${invoke(`tell${n}`)}</sequence>`;
  return `<scope>
  <eventHandlers>
    <onEvent partnerLink="p" operation="status"><scope><flow>${branch(0)}${branch(1)}</flow></scope></onEvent>
  </eventHandlers>
  ${invoke("work")}
</scope>`;
}

/** A process that may throw at once. Otherwise its branches race to set one variable, and every order counts. */
export function faultOrRace(branches: number): string {
  const branch = (_: unknown, n: number) => `<sequence>
      <assign><copy><from>${n}</from><to variable="last"/></copy></assign>
      <if><condition>$last = ${n}</condition>${invoke(`won${n}`)}</if>
    </sequence>`;
  return `<scope>
  <variables><variable name="last" type="xsd:int"/></variables>
  <if><condition>$declined</condition><throw faultName="early"/>
    <else><flow>${Array.from({ length: branches }, branch).join("")}</flow></else>
  </if>
</scope>`;
}
