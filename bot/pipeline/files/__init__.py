"""Files in a chat. `arriving` sorts them into voice notes, receipts and statements; `making` draws and exports."""
