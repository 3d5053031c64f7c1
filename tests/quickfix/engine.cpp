// The other end of the wire, for tests/cli/quickfix.txt.
//
//     quickfix-engine write              prints some orders, as QuickFIX writes them
//     quickfix-engine read DICTIONARY    parses and validates each line, and prints its fields
#include <iostream>
#include <quickfix/DataDictionary.h>
#include <quickfix/Message.h>
#include <string>

namespace {

FIX::Message order(const std::string &name, char side) {
    FIX::Message message;
    FIX::Header &header = message.getHeader();
    header.setField(FIX::BeginString("FIX.4.4"));
    header.setField(FIX::MsgType(FIX::MsgType_NewOrderSingle));
    header.setField(FIX::SenderCompID("CLIENT"));
    header.setField(FIX::TargetCompID("VENUE"));
    message.setField(FIX::ClOrdID(name));
    message.setField(FIX::Side(side));
    message.setField(FIX::OrderQty(1500));
    message.setField(FIX::TransactTime(FIX::UtcTimeStamp(9, 30, 5, 250, 5, 1, 2026), 3));
    return message;
}

FIX::Group party(const std::string &name, int role, std::initializer_list<const char *> people) {
    FIX::Group entry(FIX::FIELD::NoPartyIDs, FIX::FIELD::PartyID);
    entry.setField(FIX::PartyID(name));
    entry.setField(FIX::PartyRole(role));
    for (const char *person : people) {
        FIX::Group inner(FIX::FIELD::NoPartySubIDs, FIX::FIELD::PartySubID);
        inner.setField(FIX::PartySubID(person));
        entry.addGroup(inner);
    }
    return entry;
}

void write_orders() {
    FIX::Message full = order("a|b=é", FIX::Side_SELL_SHORT);
    const std::string raw = "10=000|x";
    full.setField(FIX::Price(0.000125));
    full.setField(FIX::ExecInst("G 1"));
    full.setField(FIX::EncodedTextLen(static_cast<int>(raw.size())));
    full.setField(FIX::EncodedText(raw));
    full.addGroup(party("DESK", FIX::PartyRole_CLIENT_ID, {"Ann", "Ben"}));
    full.addGroup(party("BANK", FIX::PartyRole_CLEARING_FIRM, {}));
    std::cout << order("plain", FIX::Side_BUY).toString() << '\n' << full.toString() << '\n';
}

void print_fields(const FIX::DataDictionary &dictionary, const FIX::FieldMap &fields) {
    for (const FIX::FieldBase &field : fields) {
        std::string name;
        dictionary.getFieldName(field.getTag(), name);
        std::cout << ' ' << name << '=' << field.getString();
        for (size_t i = 1; i <= fields.groupCount(field.getTag()); i++) {
            std::cout << " [";
            print_fields(dictionary, fields.getGroupRef(static_cast<int>(i), field.getTag()));
            std::cout << " ]";
        }
    }
}

// Parsing checks the length and the checksum, and validating checks order, types and codes.
void read_messages(const std::string &path) {
    const FIX::DataDictionary dictionary(path);
    for (std::string line; std::getline(std::cin, line);) {
        const FIX::Message message(line, dictionary, true);
        dictionary.validate(message);
        std::cout << "to " << message.getHeader().getField(FIX::FIELD::TargetCompID) << ':';
        print_fields(dictionary, message);
        std::cout << '\n';
    }
}

} // namespace

int main(int argc, char **argv) try {
    if (argc > 2)
        read_messages(argv[2]);
    else
        write_orders();
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
