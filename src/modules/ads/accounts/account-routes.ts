import { Param } from '@nestjs/common';
import { id } from '../../../platform/index.js';

// The access guard compares these parameters with the account of the caller's key.
export const ADVERTISER = 'v1/advertisers/:advertiser_id';
export const PUBLISHER = 'v1/publishers/:publisher_id';

export const AdvertiserId = () => Param('advertiser_id', { schema: id });
export const PublisherId = () => Param('publisher_id', { schema: id });
export const CampaignId = () => Param('campaign_id', { schema: id });
