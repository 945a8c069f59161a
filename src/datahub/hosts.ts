/** The regions in Alibaba's endpoint list of 2025-05-21. */
const LISTED_REGIONS: readonly string[] = [
  'cn-hangzhou',
  'cn-shanghai',
  'cn-beijing',
  'cn-shenzhen',
  'cn-zhangjiakou',
  'cn-wulanchabu',
  'ap-southeast-1',
  'ap-southeast-3',
  'eu-central-1',
];

/** Those, and the regions that only the OpenAPI mentions. */
export const KNOWN_REGIONS: readonly string[] = [
  ...LISTED_REGIONS,
  'cn-hongkong',
  'ap-southeast-5',
  'me-central-1',
];

export interface Hosts {
  readonly publicUrl: string;
  readonly classicUrl: string;
  readonly vpcUrl: string;
}

export function hostsOf(label: string): Hosts {
  return {
    publicUrl: `https://dh-${label}.aliyuncs.com`,
    classicUrl: `http://dh-${label}.aliyun-inc.com`,
    vpcUrl: `http://dh-${label}-int-vpc.aliyuncs.com`,
  };
}

export const HOSTS_OF_2019: ReadonlyMap<string, Hosts> = new Map([
  ['cn-hangzhou', { ...hostsOf('cn-hangzhou'), vpcUrl: hostsOf('cn-hangzhou').classicUrl }],
  ['cn-shanghai', hostsOf('cn-shanghai')],
  ['cn-beijing', hostsOf('cn-beijing')],
  ['cn-shenzhen', hostsOf('cn-shenzhen')],
  ['ap-southeast-1', hostsOf('singapore')],
]);
