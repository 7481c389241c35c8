import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  stays,
} from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { EconomyModule } from '../economy/index.js';
import { BuyCommands } from './discord/buy.commands.js';
import { InventoryCommands } from './discord/inventory.commands.js';
import { ItemCommands } from './discord/item.commands.js';
import { ItemsController } from './http/items.controller.js';
import { PurchasesController } from './http/purchases.controller.js';
import { Inventories } from './inventories.js';
import { Items } from './items.js';
import { Purchases } from './purchases.js';
import { RoleDelivery } from './role-delivery.js';
import { Item, Purchase } from './shop.entities.js';
import { shopFeature } from './shop.feature.js';
import { itemPurchased, itemsRedeemed, purchaseRefunded } from './shop.schemas.js';
import { weeklyPurchases } from './shop.limits.js';

@FeatureModule(shopFeature, {
  imports: [BansModule, EconomyModule],
  entities: [Item, Purchase],
  data: [
    guildData(Item, {
      retention: stays('At most 500 for each server, until an admin deletes them.'),
    }),
    memberData(Purchase, {
      limits: [weeklyPurchases],
      retention: [
        deletedAfter(400 * DAY, {
          what: 'Shop purchases, from their redemption or refund',
          from: 'closed_at',
          foundBy: 'index',
        }),
        stays('What a member owns stays theirs.'),
      ],
    }),
  ],
  events: [itemPurchased, purchaseRefunded, itemsRedeemed],
  controllers: [ItemsController, PurchasesController],
  providers: [
    BuyCommands,
    Inventories,
    InventoryCommands,
    ItemCommands,
    Items,
    Purchases,
    RoleDelivery,
  ],
})
export class ShopModule {}
