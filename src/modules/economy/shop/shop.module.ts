import {
  DAY,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  stays,
} from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { PurchasesModule } from '../purchases/index.js';
import { BuyCommands } from './discord/buy.commands.js';
import { InventoryCommands } from './discord/inventory.commands.js';
import { ItemCommands } from './discord/item.commands.js';
import { ItemsController } from './http/items.controller.js';
import { PurchasesController } from './http/purchases.controller.js';
import { InventoriesService } from './inventories.service.js';
import { ShopItemsService } from './shop-items.service.js';
import { ShopPurchasesService } from './shop-purchases.service.js';
import { RoleDeliveryService } from './role-delivery.service.js';
import { Item, Purchase } from './shop.entities.js';
import { shopFeature } from './shop.feature.js';
import { itemPurchased, itemsRedeemed, purchaseRefunded } from './http/shop.schemas.js';
import { weeklyPurchases } from './shop-limits.js';

@FeatureModule(shopFeature, {
  imports: [PurchasesModule, VoltageBansModule],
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
    InventoriesService,
    InventoryCommands,
    ItemCommands,
    ShopItemsService,
    ShopPurchasesService,
    RoleDeliveryService,
  ],
})
export class ShopModule {}
