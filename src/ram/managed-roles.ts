// Roles that Alibaba Cloud creates and manages. Nobody may change their policies or their trust.

export const isServiceLinkedRole = (name: string): boolean => /^AliyunServiceRoleFor/i.test(name);

/** A service-linked role, or a role of CloudSSO. */
export const isManagedRole = (name: string): boolean =>
  isServiceLinkedRole(name) || /^AliyunReservedSSO-/i.test(name);
