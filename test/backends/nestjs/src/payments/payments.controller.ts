import { Controller, Get } from "@nestjs/common";
import { ApiExtraModels, ApiOkResponse, ApiProperty, getSchemaPath } from "@nestjs/swagger";

class Payment {
  @ApiProperty()
  id: number;

  @ApiProperty({ enum: ["card", "transfer"] })
  method: string;
}

class CardPayment extends Payment {
  @ApiProperty()
  last4: string;
}

class TransferPayment extends Payment {
  @ApiProperty()
  iban: string;
}

const mapping = { card: getSchemaPath(CardPayment), transfer: getSchemaPath(TransferPayment) };
const oneOf = Object.values(mapping).map(($ref) => ({ $ref }));

@Controller("payments")
@ApiExtraModels(CardPayment, TransferPayment)
export class PaymentsController {
  @Get()
  @ApiOkResponse({ schema: { type: "array", items: { oneOf, discriminator: { propertyName: "method", mapping } } } })
  findAll(): (CardPayment | TransferPayment)[] {
    return [
      { id: 1, method: "card", last4: "4242" },
      { id: 2, method: "transfer", iban: "NL00TEST0123456789" },
    ];
  }
}
